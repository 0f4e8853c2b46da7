/** What was found in a raw folder, and what is missing. */
import { titleOfKey } from '@ermine-ams/core/internal/notices';
import { formatNumber, formatTime } from '@ermine-ams/core/internal/plot';
import type { ReactNode } from 'react';
import type { Survey } from '../../../server/answers.ts';
import { useResource } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { DataTable, textColumn } from '../../controls/DataTable.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';

function Findings({ survey: { files, skipped, total } }: { survey: Survey }): ReactNode {
  const missing = new Map(
    files.flatMap(({ origins }) =>
      origins.filter(({ value }) => value === undefined).map((own) => [own.quantity, own.source]),
    ),
  );
  const found = files[0].origins.filter(({ value }) => value !== undefined);
  const columns = [
    textColumn(
      'format',
      files.map(({ format, modes }) => `${format}, ${modes.join(' and ')} mode`),
    ),
    textColumn(
      'runs',
      files.map(({ firstRun, lastRun }) => `${firstRun}–${lastRun}`),
    ),
    textColumn(
      'From (UTC)',
      files.map(({ startMs }) => formatTime(startMs)),
    ),
    textColumn(
      'To (UTC)',
      files.map(({ endMs }) => formatTime(endMs)),
    ),
  ];
  const values = found.map(
    ({ value, units }) =>
      `${typeof value === 'number' && !Number.isInteger(value) ? formatNumber(value, 6) : value} ${units}`,
  );
  return (
    <>
      <DataTable
        table={{
          name: 'files',
          axes: [
            textColumn(
              'file',
              files.map(({ path }) => path.replace(/^.*[\\/]/, '')),
            ),
          ],
          columns,
        }}
      />
      {total > files.length + skipped.length && (
        <p className="caption">{`These are a sample of its ${total} files. A run reads all.`}</p>
      )}
      <details>
        <summary>Found: {found.length} quantities</summary>
        <DataTable
          table={{
            name: 'found',
            axes: [
              textColumn(
                'quantity',
                found.map(({ quantity }) => titleOfKey(quantity)),
              ),
            ],
            columns: [
              textColumn('In the first run', values),
              textColumn(
                'Taken from',
                found.map(({ source }) => source),
              ),
            ],
          }}
        />
      </details>
      {missing.size === 0 ? (
        <p>Nothing is missing.</p>
      ) : (
        <details open={files.some(({ warnings }) => warnings.length > 0)}>
          <summary>
            Not logged: {[...missing.keys()].map(titleOfKey).join(', ')}. A warning says where that
            matters
          </summary>
          <DataTable
            table={{
              name: 'missing',
              axes: [textColumn('quantity', [...missing.keys()].map(titleOfKey))],
              columns: [textColumn('How to supply it', [...missing.values()])],
            }}
          />
        </details>
      )}
    </>
  );
}

export const surveyRoute = (path: string): string => `inspection?${new URLSearchParams({ path })}`;

export function Inspection({ path, tools }: { path: string; tools: ReactNode }): ReactNode {
  const { data, problem, isLoading, retry } = useResource<Survey>(surveyRoute(path));
  return (
    <Card wide title={`Found in ${path}`} tools={tools} isLoading={isLoading}>
      <Problem
        text={
          data?.total === 0 && data.skipped.length === 0
            ? 'There is no raw file (*.hdf, *.h5) in it.'
            : problem
        }
        retry={retry}
      />
      {data && data.files.length > 0 && <Findings survey={data} />}
      <Warnings
        notes={
          data && {
            skipped: data.skipped,
            warnings: data.files.flatMap(({ warnings }) => warnings),
          }
        }
      />
    </Card>
  );
}
