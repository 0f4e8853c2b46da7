/** The AMS beside other instruments, and beside Squirrel and Pika. */
import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile, useResource, useSpeciesNames } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { Tabs } from '../../controls/Choice.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useLinks, useParam, useSharedQuery } from '../../view/url.ts';
import { AgainstExport } from './AgainstExport.tsx';

/** A column or a formula, kept in the address under `key`. */
function useColumn(key: string, label: string, usual: string): [string, ReactNode] {
  const [text, setText] = useParam(key, usual);
  const derived = Object.keys(useFile(RECIPE).data?.recipe?.derived ?? {});
  const series = useResource<string[]>('series').data ?? [];
  const names = [...useSpeciesNames(), 'total_mass', 'total_volume', ...derived, ...series];
  return [
    text,
    <Field
      key={key}
      layout="inline"
      size={14}
      {...{ label }}
      value={text}
      suggestions={names}
      onCommit={setText}
    />,
  ];
}

/** What needs an outside series says so, until the project has one. */
function WithSeries({ needs, children }: { needs: string; children: ReactNode }): ReactNode {
  const recipe = useFile(RECIPE).data?.recipe;
  const link = useLinks();
  if (recipe?.series.length !== 0) return recipe && children;
  return (
    <Card title="No outside series yet">
      <p>
        This needs {needs}. Drop its table onto the page, or <a href={link('compare')}>choose it</a>
        .
      </p>
    </Card>
  );
}

function Series(): ReactNode {
  const first = useResource<string[]>('series').data?.[0];
  const hasSeries = Boolean(useFile(RECIPE).data?.recipe?.series.length);
  const [shown, control] = useColumn('column', 'Show', hasSeries && first ? first : 'total_mass');
  return (
    <div className="beside wider">
      <Plot
        keepsTitle
        name="derived"
        title="Any column or formula"
        query={{ columns: [shown] }}
        tools={control}
        height={320}
      />
      <Settings
        title="Other instruments"
        caption="A table can also be dropped onto any page."
        names={['series', 'derived']}
      />
    </div>
  );
}

function Scatter(): ReactNode {
  const [x, xControl] = useColumn('along', 'Along x', 'SO4');
  const [y, yControl] = useColumn('up', 'Along y', 'NH4');
  const [shade, shadeControl] = useColumn('shade', 'Colour by', 'time');
  return (
    <div className="rows">
      <div className="toolbar">
        {[xControl, yControl, shadeControl]}
        <span className="caption">Each may be a formula, such as Org / total_mass.</span>
      </div>
      <Plot name="scatter" title="One against another" query={{ x, y, shade }} height={460} />
    </div>
  );
}

function Wind(): ReactNode {
  const [y, control] = useColumn('column', 'Column', 'total_mass');
  const [direction, setDirection] = useParam('direction');
  return (
    <div className="columns">
      <div className="toolbar wide">
        {control}
        <Field
          layout="inline"
          label="Wind direction"
          value={direction ?? ''}
          placeholder="if there are several"
          onCommit={setDirection}
        />
      </div>
      <Plot name="wind-rose" title="Wind rose" query={{ direction }} height={360} />
      <Plot name="pollution-rose" title="Pollution rose" query={{ y, direction }} height={360} />
      <Plot name="polar" title="By wind" query={{ y, direction }} height={360} />
    </div>
  );
}

function Closure(): ReactNode {
  const { runs } = useSharedQuery();
  return (
    <div className="beside">
      <div className="rows">
        <Plot name="closure" title="Volume closure" height={340} />
        <ProductTable title="Do they agree?" product="closure-summary" query={{ runs }} />
        <Plot name="closure-size" title="PToF and SMPS" />
      </div>
      <Settings names={['closure', 'totals']} />
    </div>
  );
}

export function ComparePage(): ReactNode {
  return (
    <Tabs
      tabs={{
        series: ['Outside series', <Series key="series" />],
        scatter: ['One against another', <Scatter key="scatter" />],
        wind: [
          'Wind',
          <WithSeries key="wind" needs="the direction of the wind">
            <Wind />
          </WithSeries>,
        ],
        closure: [
          'Closure with an SMPS',
          <WithSeries key="closure" needs="an SMPS's export">
            <Closure />
          </WithSeries>,
        ],
        export: ['Against Squirrel or Pika', <AgainstExport key="export" />],
      }}
    />
  );
}
