/** CodeMirror. It is bundled apart, and loaded when a text is first edited. */
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';

export interface EditorOptions {
  text: string;
  label: string;
  isYaml: boolean;
  onChange(text: string): void;
  onSave(): void;
}

export interface CodeEditor {
  show(text: string): void;
  /** Lines count from 1. */
  mark(problems: { line: number; message: string }[]): void;
  destroy(): void;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--faint)', fontStyle: 'italic' },
  { tag: tags.propertyName, color: 'var(--accent)' },
  { tag: tags.string, color: 'var(--good)' },
]);

const LOOK = EditorView.theme({
  '.cm-scroller': { fontSize: '12.5px' },
  '.cm-content': { minHeight: '20em', caretColor: 'var(--ink)' },
  '&': { maxHeight: 'calc(100vh - 280px)' },
  '.cm-gutters': { background: 'var(--ground)', color: 'var(--faint)', border: 'none' },
  '.cm-activeLine': { background: 'var(--ground)' },
  '.cm-tooltip': { background: 'var(--paper)', color: 'var(--ink)', maxWidth: '50em' },
});

/** In a shadow root its styles need no inline sheet, which the page's policy forbids. */
export function createEditor(host: HTMLElement, options: EditorOptions): CodeEditor {
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  // The editor keeps its lines apart by \n, so a file's own line ends are put back.
  const lineEnd = options.text.includes('\r\n') ? '\r\n' : '\n';
  const textOf = ({ state }: EditorView): string => state.doc.toJSON().join(lineEnd);
  let isShowing = false;
  const save = (): boolean => {
    options.onSave();
    return true;
  };
  const view = new EditorView({
    root,
    parent: root,
    doc: options.text,
    extensions: [
      lineNumbers(),
      lintGutter(),
      highlightActiveLine(),
      history(),
      keymap.of([{ key: 'Mod-s', run: save }, ...defaultKeymap, ...historyKeymap]),
      options.isYaml ? [yaml(), syntaxHighlighting(COLOURS)] : [],
      LOOK,
      EditorView.contentAttributes.of({ 'aria-label': options.label, tabindex: '0' }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged && !isShowing) options.onChange(textOf(update.view));
      }),
    ],
  });
  return {
    show(text) {
      if (text === textOf(view)) return;
      isShowing = true;
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
      isShowing = false;
    },
    mark(problems) {
      const { doc } = view.state;
      const diagnostics = problems.map(({ line, message }) => {
        const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
        return { from, to, message, severity: 'error' as const };
      });
      view.dispatch(setDiagnostics(view.state, diagnostics));
    },
    destroy: () => view.destroy(),
  };
}
