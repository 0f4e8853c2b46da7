import type { ExportPreview, Notes } from '@ermine-ams/core/internal';
import type { ReactNode } from 'react';
import { useResource } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { DataTable, Scroller } from '../../controls/DataTable.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';

function captionOf({ size: [rows, columns], text, isCut }: ExportPreview): string {
  const size = `${rows.toLocaleString('en')} rows of ${columns} columns`;
  if (text === undefined)
    return `The file is binary, with ${size}. These are its first values, rounded.`;
  return `${isCut ? 'The start of the' : 'The whole'} file, which has ${size}.`;
}

/** `asked` is the very request that Download sends. */
export function Preview({ product, asked }: { product: string; asked: object }): ReactNode {
  const { data, problem, isLoading, retry } = useResource<ExportPreview & Notes>(
    `products/${product}/preview`,
    asked,
  );
  return (
    <Card title="Preview" caption={data && captionOf(data)} isLoading={isLoading}>
      <Problem text={problem} retry={retry} />
      <Warnings notes={data} />
      {data?.table && <DataTable table={data.table} isVerbatim />}
      {data?.text !== undefined && (
        <Scroller label="The file">
          <pre>{data.text}</pre>
        </Scroller>
      )}
    </Card>
  );
}
