/** An export of Squirrel, Pika or another instrument, beside the project's own numbers. */
import type { Table } from '@ermine-ams/core';
import type { ReactNode } from 'react';
import { useResource } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { Choice } from '../../controls/Choice.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { DataTable } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { DATE_ORDERS } from '../../controls/usual-options.ts';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { FileField } from '../../pickers/PickedFields.tsx';
import { Sheet } from '../../plot/Sheet.tsx';
import { useParam, useSharedQuery } from '../../view/url.ts';

const WAYS = [
  ['', 'slope and r'],
  ['replay', "where the difference from Pika's comes from"],
] as const;

export function AgainstExport(): ReactNode {
  const [file, setFile] = useParam('file');
  const [replay, setWay] = useParam('way');
  const [dateOrder, setDateOrder] = useParam('dates');
  const [zone, setZone] = useParam('zone');
  const [typedPairs, setPairs] = useParam('pairs', '');
  const query = useSharedQuery();
  const pair = typedPairs.split(/\s*[,;]\s*/).filter(Boolean);
  const pairs = Object.fromEntries(pair.map((text) => text.split(/\s*=\s*/)));
  const keepPairs = (text: string): void => {
    if (text.split(/[,;]/).some((part) => part.trim() && !part.includes('=')))
      throw new Error('Write each as THEIRS=OURS, such as organics=Org.');
    setPairs(text);
  };
  const asked = { file, replay: Boolean(replay), dateOrder, zone, pairs, query };
  const { data, problem, isLoading, retry } = useResource<Table & { svg?: string }>(
    file && 'comparison',
    asked,
  );
  return (
    <div className="rows">
      <Card
        title="An export"
        caption="Any table of time series: CSV, Igor text or waves, NetCDF or ICARTT. Its series are paired with ermine's by name."
      >
        <div className="toolbar">
          <FileField label="Table" value={file ?? ''} onCommit={setFile} />
          <Choice label="Show" value={replay} options={WAYS} onChange={setWay} />
        </div>
        <div className="toolbar">
          <Choice label="Dates" value={dateOrder} options={DATE_ORDERS} onChange={setDateOrder} />
          <Field
            layout="inline"
            label="Zone"
            size={14}
            value={zone ?? ''}
            placeholder="the DAQ's"
            onCommit={setZone}
          />
          <Field
            layout="inline"
            label="Pair"
            value={typedPairs}
            placeholder="such as organics=Org"
            onCommit={keepPairs}
          />
        </div>
        {file && (
          <FoldedCommand
            words={[replay ? 'replay' : 'compare', file]}
            options={{ ...query, dateOrder, zone, pair }}
          />
        )}
      </Card>
      {file && (
        <Card title="ermine against the export" isLoading={isLoading}>
          <Problem text={problem} retry={retry} />
          {data && <DataTable table={data} />}
          <Warnings notes={data} />
          {data?.svg && <Sheet svg={data.svg} label="The series" />}
        </Card>
      )}
    </div>
  );
}
