/** One of the project's CSV tables, edited cell by cell. */
import type { Notice } from '@ermine-ams/core';
import { type ReactNode, useState } from 'react';
import { useFile } from '../api/resources.ts';
import { ActionButton } from '../controls/ActionButton.tsx';
import { Card } from '../controls/Card.tsx';
import { Choice } from '../controls/Choice.tsx';
import { Problem } from '../notices/Problem.tsx';
import { Warnings } from '../notices/Warnings.tsx';
import { Cell, moveFocus } from './Cell.tsx';
import { NewRow } from './NewRow.tsx';
import { cellText, removeRow, rowIds, saveCell, type TextTable } from './table-rows.ts';

const MOST_ROWS = 400;

function problemAt(
  problems: string[],
  line: number,
  heading: string,
  isFirst: boolean,
): string | undefined {
  const own = problems.filter((problem) => new RegExp(`^[^,]*, line ${line}\\b`).test(problem));
  return own.find(
    (problem) =>
      problem.includes(`column ${heading}:`) || (isFirst && !problem.includes(', column ')),
  );
}

/**
 * With one column chosen, only the rows that have something in it, unless the user looks for
 * others.
 */
function rowsToShow({ rows }: TextTable, column: number, search: string): number[] {
  const matches = (cells: string[]): boolean =>
    search
      ? cells.some((cell) => cell.toLowerCase().includes(search.toLowerCase()))
      : column < 0 || cells[column] !== '';
  return [...rows.keys()].filter((row) => matches(rows[row].cells));
}

interface RowProps {
  file: string;
  table: TextTable;
  row: number;
  id: string;
  columns: number[];
  /** The one column that is shown beside the key. */
  only: string;
  problems: string[];
  isFirst: boolean;
}

function Row({ file, table, row, id, columns, only, problems, isFirst }: RowProps): ReactNode {
  const { header, keyColumn } = table;
  const { line, cells } = table.rows[row];
  // The row's other cells are out of sight, so they stay.
  const remove = (): Promise<void> =>
    only
      ? saveCell({ file, id, column: only, text: '', was: cellText(cells[header.indexOf(only)]) })
      : removeRow(file, id, cells);
  return (
    <tr>
      {columns.map((column) => (
        <Cell
          key={header[column]}
          {...{ file, id }}
          column={header[column]}
          text={cellText(cells[column])}
          isFirst={isFirst && column === keyColumn}
          problem={problemAt(problems, line, header[column], column === keyColumn)}
        />
      ))}
      <td className="row-end">
        <ActionButton
          label={only ? `Clear ${only} of ${id}` : `Remove the row ${id}`}
          onKeyDown={moveFocus}
          tabIndex={-1}
          onClick={remove}
        >
          ×
        </ActionButton>
      </td>
    </tr>
  );
}

interface Props {
  file: string;
  title: string;
  caption?: string;
  /** The one column to start on, in a wide table. */
  column?: string;
  /** What must be known before it is edited. */
  notices?: Notice[];
}

export function TableEditor({ file, title, caption, column = '', notices }: Props): ReactNode {
  const { data, problem } = useFile(file);
  const [search, setSearch] = useState('');
  const [asked, setOnly] = useState(column);
  const { table, problems = [] } = data ?? {};
  const header = table?.header ?? [];
  const only = header.includes(asked) ? asked : '';
  const keyColumn = table?.keyColumn ?? 0;
  const others = [...header.keys()].filter((column) => column !== keyColumn);
  const columns = [keyColumn, ...others.filter((column) => !only || header[column] === only)];
  const ids = table ? rowIds(table) : [];
  const rows = table ? rowsToShow(table, only ? header.indexOf(only) : -1, search) : [];
  const tools = (
    <>
      {header.length > 7 && (
        <Choice
          label="Column"
          value={only}
          options={[['', 'all'], ...others.map((column) => header[column])]}
          onChange={setOnly}
        />
      )}
      <input
        type="search"
        size={12}
        aria-label={`Find in ${file}`}
        placeholder="Find"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
    </>
  );
  return (
    <Card title={title} caption={`${file}. ${caption ?? ''}`} tools={tools}>
      <Problem text={problem ?? problems.join('\n')} />
      <Warnings notes={{ notices }} />
      {table && (
        <>
          <div className="scroller tall">
            <table className={only ? 'editor one-column' : 'editor'}>
              <thead>
                <tr>
                  {columns.map((column) => (
                    <th key={column}>{header[column]}</th>
                  ))}
                  <td />
                </tr>
              </thead>
              <tbody>
                {rows.slice(0, MOST_ROWS).map((row) => (
                  <Row
                    key={ids[row]}
                    {...{ file, table, row, columns, only, problems }}
                    id={ids[row]}
                    isFirst={row === rows[0]}
                  />
                ))}
              </tbody>
            </table>
          </div>
          {only && !search && (
            <p className="caption">
              Rows that are empty in this column are hidden. Find brings them up. × clears only this
              column's cell.
            </p>
          )}
          {rows.length > MOST_ROWS && (
            <p className="caption">{`Showing ${MOST_ROWS} of ${rows.length} rows. Use Find for the others.`}</p>
          )}
          <NewRow file={file} header={header} />
        </>
      )}
    </Card>
  );
}
