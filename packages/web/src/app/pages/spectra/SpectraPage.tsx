import type { Query } from '@ermine-ams/core';
import type { ReactNode } from 'react';
import { useChosenRuns, useRunList, useSpeciesNames } from '../../api/resources.ts';
import { Choice, Tabs } from '../../controls/Choice.tsx';
import { Field } from '../../controls/Field.tsx';
import { UNITS } from '../../controls/usual-options.ts';
import { RunsField } from '../../pickers/PickedFields.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { runsDuring } from '../../plot/RegionPanel.tsx';
import { useTimeZoom } from '../../plot/use-view.ts';
import { useParam } from '../../view/url.ts';

const isHr = (name: string): boolean => /^HR/i.test(name);

function useSignal(): [Pick<Query, 'units' | 'spectrum'>, ReactNode] {
  const [units, setUnits] = useParam<'hz' | 'ugm3'>('units', 'ugm3');
  const [spectrum, setSpectrum] = useParam('spectrum');
  const controls = (
    <>
      <Choice label="Units" value={units} options={UNITS} onChange={setUnits} />
      <Choice
        label="Spectrum"
        value={spectrum}
        options={[['', 'open − closed'], 'open', 'closed']}
        onChange={setSpectrum}
      />
    </>
  );
  return [{ units, spectrum: spectrum as Query['spectrum'] }, controls];
}

function Sticks(): ReactNode {
  const [signal, controls] = useSignal();
  const [species, setSpecies] = useParam('species', 'HROrg');
  const names = useSpeciesNames();
  return (
    <div className="rows">
      <div className="toolbar">
        {controls}
        <Choice
          label="HR species"
          value={species}
          options={names.filter(isHr)}
          onChange={setSpecies}
        />
      </div>
      <Plot name="spectrum" xId="mz" title="Unit-mass spectrum" query={signal} height={250} />
      <Plot
        name="family-spectrum"
        xId="mz"
        title="By family"
        query={{ ...signal, species }}
        height={250}
      />
      <Plot name="hr-spectrum" xId="mz" title="By ion" query={{ ...signal, species }} />
    </div>
  );
}

function TwoPeriods(): ReactNode {
  const [species, setSpecies] = useParam('of', 'Org');
  const names = useSpeciesNames();
  const [runs] = useParam('runs');
  const [askedA, setA] = useParam('a');
  const [askedB, setB] = useParam('b');
  const points = useChosenRuns(runs).data?.points;
  const list = useRunList();
  // Until the user chooses, the selection's two halves.
  const half = (comparison: string): string | undefined =>
    points &&
    list &&
    `${runs ? `(${runs}) and ` : ''}time ${comparison} ${new Date(list.times[points[(points.length - 1) >> 1]] + 1000).toISOString().slice(0, 19)}Z`;
  const a = askedA ?? half('<=');
  const b = askedB ?? half('>');
  const query = { runs: a, against: b, species, units: undefined };
  return (
    <div className="rows">
      <div className="toolbar">
        <RunsField label="Runs A" size={32} value={a ?? ''} onCommit={setA} />
        <RunsField label="Runs B" size={32} value={b ?? ''} onCommit={setB} />
        <Choice label="Species" value={species} options={names} onChange={setSpecies} />
      </div>
      {a && b && <Plot name="two-spectra" title="Two periods" query={query} height={320} />}
      {a && b && isHr(species) && (
        <Plot name="two-families" title="Two periods by family" query={query} height={320} />
      )}
      {a && b && (
        <Plot name="two-spectra-scatter" title="Stick by stick" query={query} height={340} />
      )}
    </div>
  );
}

function RunsByMass(): ReactNode {
  const [signal, controls] = useSignal();
  const [species, setSpecies] = useParam('image', 'Org');
  const [smooth, setSmooth] = useParam('smooth');
  const [runs] = useParam('runs');
  const [zoom] = useTimeZoom();
  const names = useSpeciesNames();
  // A long campaign is averaged to fit the screen, so a zoom asks for its stretch again.
  const isLong = (useRunList()?.times.length ?? 0) > 1500;
  const query = {
    ...signal,
    smooth,
    species: species === 'all' ? undefined : species,
    runs: zoom && isLong ? runsDuring(zoom, runs) : runs,
  };
  return (
    <div className="rows">
      <div className="toolbar">
        <Choice
          label="Signal"
          value={species}
          options={['all', ...names.filter((name) => !isHr(name))]}
          onChange={setSpecies}
        />
        {controls}
        <Field
          layout="inline"
          label="Smoothing"
          value={smooth ?? ''}
          placeholder="such as box:5x1"
          suggestions={['box:3x1', 'box:5x1', 'box:3', 'binomial:2x0', 'binomial:1']}
          onCommit={setSmooth}
        />
        <span className="caption">Drag over a region for its statistics.</span>
      </div>
      <Plot name="image" title="Runs by mass" query={query} height={480} />
    </div>
  );
}

export function SpectraPage(): ReactNode {
  return (
    <Tabs
      tabs={{
        sticks: ['Sticks', <Sticks key="sticks" />],
        two: ['Two periods', <TwoPeriods key="two" />],
        image: ['Runs by mass', <RunsByMass key="image" />],
        raw: ['Raw spectrum', <Plot key="raw" name="baseline" title="Raw spectrum" height={480} />],
      }}
    />
  );
}
