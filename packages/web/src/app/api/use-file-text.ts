import type { FileView } from '@ermine-ams/core/internal';
import { editFile } from './edits.ts';
import { Conflict } from './plain-values.ts';
import { type Edit, useEdit } from './use-edit.ts';

/** The whole text of one of the project's files. It is saved only when the user says so. */
export function useFileText(name: string, file: FileView | undefined): Edit<string> {
  const saved = file?.text ?? '';
  const edit = useEdit({
    id: `text ${name}`,
    label: `The text of ${name}`,
    saved,
    save: (text, was) =>
      editFile(name, `edit the text of ${name}`, (now) => {
        if (now.text !== was)
          throw new Conflict(now.text, text, ' Discard your text to see that change.');
        return { kind: 'text', text };
      }),
  });
  return { ...edit, change: (text) => (text === saved ? edit.discard() : edit.change(text)) };
}
