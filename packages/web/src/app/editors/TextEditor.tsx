/** One of the project's files as text, with what is wrong marked on its line. */
import { inWords } from '@ermine-ams/core/internal/notices';
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { TOKEN, type Trouble } from '../api/client.ts';
import { useFile, useResource } from '../api/resources.ts';
import type { Edit } from '../api/use-edit.ts';
import { useFileText } from '../api/use-file-text.ts';
import { Card } from '../controls/Card.tsx';
import { Problem } from '../notices/Problem.tsx';
import type { CodeEditor } from './code-editor.ts';

const PAUSE_MS = 400;

const loadEditor = (): Promise<typeof import('./code-editor.ts')> =>
  import(new URL(`editor.js?token=${TOKEN}`, location.href).href);

/** The text as it was when the typing last paused. */
function usePaused(text: string): string {
  const [paused, setPaused] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setPaused(text), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return paused;
}

/** The line that a message names, or else that of the setting that it names. */
function lineOf(message: string, text: string): number | undefined {
  const [, line, setting] = /^[^:]*?, line (\d+)|^ermine\.yaml: ([\w.]+):/.exec(message) ?? [];
  if (setting === undefined) return Number(line) || undefined;
  const key = new RegExp(`\\b${setting.split('.').at(-1)}\\s*:`);
  const start = text.search(new RegExp(`^${setting.split('.')[0]}\\s*:`, 'm'));
  return start < 0
    ? undefined
    : text.slice(0, start + Math.max(text.slice(start).search(key), 0)).split('\n').length;
}

const messagesIn = (trouble: Trouble): string[] =>
  (typeof trouble === 'string' ? trouble : trouble.map(inWords).join('\n')).split('\n');

export function CodeText({ file, edit }: { file: string; edit: Edit<string> }): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const latest = useRef(edit);
  latest.current = edit;
  const [editor, setEditor] = useState<CodeEditor>();
  const paused = usePaused(edit.value);
  const check = useResource<{ problems: string[] }>(paused ? `files/${file}/check` : undefined, {
    text: paused,
  });
  const messages = edit.problem ? messagesIn(edit.problem) : (check.data?.problems ?? []);
  const placed = messages.map((message) => ({ line: lineOf(message, paused), message }));
  const marks = JSON.stringify(placed.filter(({ line }) => line));
  useEffect(() => {
    const made = loadEditor().then(({ createEditor }) => {
      if (host.current === null) return undefined;
      const created = createEditor(host.current, {
        text: latest.current.value,
        label: `Text of ${file}`,
        isYaml: file.endsWith('.yaml'),
        onChange: (text) => latest.current.change(text),
        onSave: () => latest.current.commit(),
      });
      setEditor(created);
      return created;
    });
    return () => void made.then((created) => created?.destroy());
  }, [file]);
  useEffect(() => editor?.show(edit.value), [editor, edit.value]);
  useEffect(() => editor?.mark(JSON.parse(marks)), [editor, marks]);
  const lines = placed.map(({ line, message }) =>
    line ? `Line ${line}: ${message.replace(/^[\w.-]+(, line \d+)?[:,] /, '')}` : message,
  );
  return (
    <>
      <div ref={host} className="code-editor" aria-busy={editor === undefined} />
      <Problem id={useId()} text={lines.join('\n')} />
    </>
  );
}

export function SaveButtons({ edit }: { edit: Edit<string> }): ReactNode {
  return (
    <>
      <button
        type="button"
        className="primary"
        disabled={!edit.isDrafted}
        aria-busy={edit.isBusy}
        onClick={edit.commit}
      >
        Save
      </button>
      <button type="button" disabled={!edit.isDrafted} onClick={edit.discard}>
        Discard
      </button>
    </>
  );
}

/** It is checked whole before it is saved. */
export function TextEditor({ file }: { file: string }): ReactNode {
  const { data } = useFile(file);
  const edit = useFileText(file, data);
  return (
    <Card
      title={file}
      caption={
        edit.isDrafted
          ? 'Not saved yet. The draft is kept until you save or discard it.'
          : 'Ctrl-S saves.'
      }
      tools={<SaveButtons edit={edit} />}
      isLoading={!data}
    >
      {data && <CodeText file={file} edit={edit} />}
    </Card>
  );
}
