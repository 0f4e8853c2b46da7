/** One of the OFR Calculator's tables, as fields that edit the config's text. */
import type { ReactNode } from 'react';
import { Card } from '../../controls/Card.tsx';
import { Scroller } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { cellAt, cellText, type Path, withCell, withParameterRenamed } from './config-cells.ts';

export interface Draft {
  written: unknown;
  edit(change: (text: string) => string): void;
}

export interface Cell {
  heading: string;
  /** From the row, with points between keys. */
  key: string;
  placeholder?: string;
  suggestions?: string[];
  size?: number;
}

interface FieldProps {
  draft: Draft;
  row: Path;
  cell: Cell;
  label: string;
  hint?: string;
}

export function CellField({
  draft,
  row,
  cell: { key, heading: _, ...look },
  ...words
}: FieldProps): ReactNode {
  const path = [...row, ...key.split('.')];
  return (
    <Field
      {...look}
      {...words}
      draftId={`ofr ${JSON.stringify([path, cellAt(draft.written, [...row, 'name'])])}`}
      layout={row.length > 0 ? 'bare' : 'stacked'}
      value={cellText(cellAt(draft.written, path))}
      onCommit={(typed) => draft.edit((text) => withCell(text, path, typed || undefined))}
    />
  );
}

interface Props {
  draft: Draft;
  title: string;
  caption: string;
  /** Its key in the config, and what one row is called. */
  table: string;
  noun: string;
  cells: Cell[];
  wide?: boolean;
}

export function ConfigTable({ draft, table, noun, cells, ...card }: Props): ReactNode {
  const all = cellAt(draft.written, [table]);
  const isNamed = table === 'parameters';
  const rows: Path = isNamed ? Object.keys(all ?? {}) : [...[all ?? []].flat().keys()];
  const unused = (number: number): string =>
    rows.includes(`new${number}`) ? unused(number + 1) : `new${number}`;
  const add = (): void =>
    draft.edit((text) => withCell(text, [table, isNamed ? unused(1) : rows.length], {}));
  const nameOf = (row: string | number): string =>
    isNamed ? String(row) : `${noun} ${Number(row) + 1}`;
  const tools = (
    <button type="button" onClick={add}>
      Add {noun}
    </button>
  );
  return (
    <Card {...card} tools={tools}>
      <Scroller label={card.title}>
        <table>
          <thead>
            <tr>
              {isNamed && <th>Name</th>}
              {cells.map(({ heading }) => (
                <th key={heading}>{heading[0].toUpperCase() + heading.slice(1)}</th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row}>
                {isNamed && (
                  <td>
                    <Field
                      layout="bare"
                      size={12}
                      label={`name of ${row}`}
                      draftId={`ofr name of ${row}`}
                      value={String(row)}
                      suggestions={[
                        'AmbTemp',
                        'AmbPres',
                        'RH',
                        'H2O',
                        'OHR',
                        'UV',
                        'O3In',
                        'AmbO3',
                        'TracerIn',
                        'TracerK',
                      ]}
                      onCommit={(name) =>
                        draft.edit((text) => withParameterRenamed(text, String(row), name))
                      }
                    />
                  </td>
                )}
                {cells.map((cell) => (
                  <td key={cell.key}>
                    <CellField
                      draft={draft}
                      row={[table, row]}
                      cell={{ size: 6, ...cell }}
                      label={`${cell.heading} of ${nameOf(row)}`}
                    />
                  </td>
                ))}
                <td className="number">
                  <button
                    type="button"
                    aria-label={`Remove ${nameOf(row)}`}
                    onClick={() => draft.edit((text) => withCell(text, [table, row], undefined))}
                  >
                    ×
                  </button>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
    </Card>
  );
}
