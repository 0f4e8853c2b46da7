/** A table that is dropped onto any page is copied into the project, and put to the use that is chosen. */
import { type ReactNode, useEffect, useState } from 'react';
import { ask } from '../api/client.ts';
import { editFile, editRecipe } from '../api/edits.ts';
import { valueAt } from '../api/plain-values.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../controls/ActionButton.tsx';
import { Card } from '../controls/Card.tsx';
import { Problem } from '../notices/Problem.tsx';
import { bringTable } from '../pickers/FilePicker.tsx';
import { type Params, useLinks } from '../view/url.ts';

interface Use {
  text: string;
  /** Puts the table of this name to use. */
  apply?(name: string): Promise<void>;
  page: string;
  params?(name: string): Params;
}

const replacing =
  (file: string): Use['apply'] =>
  async (path) => {
    const { text } = await ask<{ text: string }>(`text?${new URLSearchParams({ path })}`);
    await editFile(file, `replace ${file} by ${path}`, () => ({ kind: 'text', text }));
  };

const USES: Use[] = [
  {
    text: 'Outside series',
    page: 'compare',
    apply: (name) =>
      editRecipe(`add the series of ${name}`, ({ written }) => ({
        series: [...new Set([...[valueAt(written, 'series') ?? []].flat(), name])],
      })),
  },
  {
    text: 'The ion list',
    page: 'fit',
    params: () => ({ tab: 'list' }),
    apply: replacing('ions.csv'),
  },
  { text: 'The frag table', page: 'species', apply: replacing('frag.csv') },
  {
    text: 'The HR frag table',
    page: 'species',
    params: () => ({ tab: 'hr-frag' }),
    apply: replacing('frag-hr.csv'),
  },
  {
    text: 'The species table',
    page: 'species',
    params: () => ({ tab: 'batch' }),
    apply: replacing('species.csv'),
  },
  {
    text: "A counter's table, for the IE",
    page: 'species',
    params: (counter) => ({ tab: 'ie', counter }),
  },
  {
    text: 'Flight times, for sizes',
    page: 'size',
    params: (times) => ({ tab: 'calibration', times }),
  },
  { text: "A flow reactor's log", page: 'ofr', params: (log) => ({ log }) },
  {
    text: 'An export to compare with',
    page: 'compare',
    params: (file) => ({ tab: 'export', file }),
  },
  {
    text: 'An Igor experiment to import',
    page: 'start',
    params: (file) => ({ tab: 'igor', file }),
  },
];

export function DroppedTable(): ReactNode {
  const [names, setNames] = useState<string[]>([]);
  const action = useAction('Dropping a table');
  const link = useLinks();
  useEffect(() => {
    const listening = new AbortController();
    const hasFiles = (event: DragEvent): boolean =>
      Boolean(event.dataTransfer?.types.includes('Files'));
    addEventListener('dragover', (event) => hasFiles(event) && event.preventDefault(), listening);
    const take = (event: DragEvent): void => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      const files = [...(event.dataTransfer?.files ?? [])];
      scrollTo(0, 0);
      action.run(async () => {
        for (const file of files) {
          const name = await bringTable(file);
          setNames((earlier) => [...new Set([...earlier, name])]);
        }
      });
    };
    addEventListener('drop', take, { signal: listening.signal, capture: true });
    return () => listening.abort();
  });
  const [name] = names;
  const close = (): void => {
    setNames((all) => all.slice(1));
    action.clear();
  };
  const take = async ({ apply, page, params }: Use): Promise<void> => {
    await apply?.(name);
    close();
    location.hash = link(page, params?.(name));
  };
  if (name === undefined && !action.problem && !action.isBusy) return null;
  return (
    <div className="dropped">
      <Card
        title={name ? `What is ${name}?` : 'A dropped file'}
        caption={name && "It has been copied into the project's folder."}
        isLoading={action.isBusy}
        tools={
          <button type="button" onClick={close}>
            Close
          </button>
        }
      >
        <Problem text={action.problem} />
        <div className="toolbar">
          {name &&
            USES.map((use) => (
              <ActionButton key={name + use.text} onClick={() => take(use)}>
                {use.text}
              </ActionButton>
            ))}
        </div>
      </Card>
    </div>
  );
}
