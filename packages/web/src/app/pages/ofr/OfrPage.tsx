import type { ReactNode } from 'react';
import { useFile, useTable } from '../../api/resources.ts';
import { useFileText } from '../../api/use-file-text.ts';
import { Card } from '../../controls/Card.tsx';
import { Choice, Tabs, Toggle } from '../../controls/Choice.tsx';
import { ProductTable, recordsOf } from '../../controls/DataTable.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { setParams, useParam } from '../../view/url.ts';
import { CONFIG, ConfigEditor, NewConfig } from './ConfigEditor.tsx';

interface Offered {
  option: 'species' | 'oxidant' | 'colourBy';
  name: string;
  reactor: string;
}

const namesFor = (offered: Offered[], kind: Offered['option']): string[] =>
  offered.filter(({ option }) => option === kind).map(({ name }) => name);

/** A choice that the config no longer offers gives way to its first. */
function useChoices(
  offered: Offered[],
): [{ species?: string; oxidant?: string; reactor?: string }, ReactNode] {
  const [asked, setSpecies] = useParam('species');
  const [scheme] = useParam('oxidant');
  const series = namesFor(offered, 'species');
  const groups = offered.filter(({ option }) => option === 'oxidant');
  const labels = groups.map(({ name, reactor }) => `${name} in ${reactor}`);
  const species = series.find((name) => name === asked) ?? series[0];
  const at = Math.max(labels.indexOf(scheme ?? ''), 0);
  const controls = (
    <>
      <Choice label="Series" value={species} options={series} onChange={setSpecies} />
      <Choice
        label="Oxidant"
        value={labels[at]}
        options={labels}
        onChange={(oxidant) => setParams({ oxidant })}
      />
    </>
  );
  return [{ species, oxidant: groups[at]?.name, reactor: groups[at]?.reactor }, controls];
}

function InTime({ offered }: { offered: Offered[] }): ReactNode {
  const [query, controls] = useChoices(offered);
  return (
    <div className="rows">
      <div className="toolbar">{controls}</div>
      <Plot
        foreign
        name="ofr-ambient"
        title="Ambient and adjusted"
        query={{ species: query.species }}
        height={300}
      />
      <Plot foreign name="ofr-ratio" title="Ratio to ambient" query={query} height={250} />
      <Plot
        foreign
        name="ofr-difference"
        title="Difference from ambient"
        query={query}
        height={250}
      />
    </div>
  );
}

function AgainstAge({ offered }: { offered: Offered[] }): ReactNode {
  const [query, controls] = useChoices(offered);
  const [colourBy, setColour] = useParam('colour');
  const [split, setSplit] = useParam('split');
  const look = { ...query, colourBy, dayNight: split !== undefined };
  return (
    <div className="columns">
      <div className="toolbar wide">
        {controls}
        <Choice
          label="Colour by"
          value={colourBy}
          options={[['', 'nothing'], ...namesFor(offered, 'colourBy')]}
          onChange={setColour}
        />
        <Toggle
          label="Day and night"
          value={look.dayNight}
          onChange={(isOn) => setSplit(isOn ? 'day' : undefined)}
        />
      </div>
      <Plot foreign name="ofr-age-ratio" title="Ratio against age" query={look} height={420} />
      <Plot
        foreign
        name="ofr-age-difference"
        title="Difference against age"
        query={look}
        height={420}
      />
      <ProductTable
        wide
        title="Quantile means"
        product="ofr-bins"
        query={{ ...query, errors: true }}
      />
    </div>
  );
}

export function OfrPage(): ReactNode {
  const { data: file, problem } = useFile(CONFIG);
  const edit = useFileText(CONFIG, file);
  const listing = useTable(file?.exists ? 'ofr-names' : undefined);
  if (!file) return <Problem text={problem} />;
  const offered = recordsOf<Offered>(listing.data);
  const editor = (
    <ConfigEditor
      key="tables"
      edit={edit}
      names={namesFor(offered, 'colourBy')}
      problem={listing.problem}
      notes={listing.data}
    />
  );
  if (!file.exists) return edit.isDrafted ? editor : <NewConfig edit={edit} />;
  const once = (content: ReactNode): ReactNode =>
    listing.data ? (
      content
    ) : (
      <Card
        title={listing.problem ? `${CONFIG} cannot be analysed` : 'Reading the data…'}
        isLoading={listing.isLoading}
      >
        <Problem text={listing.problem} retry={listing.retry} />
      </Card>
    );
  // Every row needs room for its name: an oxidant and its reactor's no-oxidant periods are one
  // each.
  const oxidantHeight = 210 + 72 * namesFor(offered, 'oxidant').length;
  const switching = (
    <div className="rows">
      <Plot foreign name="ofr-flow" title="Flow" height={240} />
      <Plot foreign name="ofr-oxidant" title="Oxidants" height={oxidantHeight} />
    </div>
  );
  return (
    <Tabs
      tabs={{
        tables: [edit.isDrafted ? 'Tables (not saved)' : 'Tables', editor],
        switching: ['Flow and oxidants', once(switching)],
        time: ['Against ambient', once(<InTime offered={offered} />)],
        age: ['Against age', once(<AgainstAge offered={offered} />)],
      }}
    />
  );
}
