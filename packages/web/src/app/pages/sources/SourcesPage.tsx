import type { ReactNode } from 'react';
import { useFile, useSpeciesNames } from '../../api/resources.ts';
import { Choice, Tabs } from '../../controls/Choice.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam, useSharedQuery } from '../../view/url.ts';
import { Ensemble } from './Ensemble.tsx';
import { Matches } from './Matches.tsx';
import { Names } from './Names.tsx';
import { Profiles } from './Profiles.tsx';
import { Ranges } from './Ranges.tsx';
import { SideBySide } from './SideBySide.tsx';
import { type Side, useAnchors, usePmfSetting, useSides } from './solutions.ts';

const upTo = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

const plotsOf =
  (plots: [name: string, title: string, columns?: string[]][]) =>
  ({ name: side, query }: Side): ReactNode =>
    plots.map(([name, title, columns]) => (
      <Plot
        key={title}
        name={name}
        id={`${side}-${name}${columns ?? ''}`}
        title={title}
        query={{ ...query, columns }}
        height={220}
      />
    ));

const SERIES = plotsOf([
  ['pmf-series', 'Factor series'],
  ['pmf-stack', 'Factors and their sum'],
  ['pmf-diurnal', 'Diurnal cycles'],
]);
const RESIDUALS = plotsOf([
  ['pmf-time-residuals', 'Q/Qexp by time'],
  ['pmf-time-residuals', 'Residual by time', ['residual']],
  ['pmf-mass-residuals', 'Q/Qexp by mass'],
]);

function HowMany(): ReactNode {
  const [side] = useSides();
  const { query } = side;
  const [most, setMost] = useParam('most', '6');
  const least = Math.max(2, useAnchors(side).length);
  const range = { ...query, factors: upTo(least, Math.max(least, Number(most))) };
  return (
    <div className="columns">
      <Plot
        name="pmf-summary"
        title="Q by number of factors"
        query={range}
        tools={
          <Choice label="Up to" value={most} options={upTo(3, 12).map(String)} onChange={setMost} />
        }
      />
      <Plot name="pmf-fpeak" title="Q by FPEAK" query={{ ...query, fpeak: undefined }} />
      <ProductTable wide title="Solutions" product="pmf-summary" query={range} />
    </div>
  );
}

function Clusters({ species }: { species: string }): ReactNode {
  const [of, setOf] = useParam('rows', 'matrix');
  const [clusters, setClusters] = useParam('clusters', '3');
  const { runs, every } = useSharedQuery();
  const isByRun = of !== 'particle-spectra';
  const query = {
    of,
    runs,
    every: isByRun ? every : undefined,
    clusters: Number(clusters),
    species: of === 'matrix' ? species : undefined,
  };
  return (
    <div className="columns">
      <div className="toolbar wide">
        <Choice
          label="Rows"
          value={of}
          options={[
            ['matrix', 'spectra'],
            ['size-series', 'size distributions'],
            ['particle-spectra', 'single particles'],
          ]}
          onChange={setOf}
        />
        <Choice
          label="Clusters"
          value={clusters}
          options={upTo(2, 12).map(String)}
          onChange={setClusters}
        />
        <FoldedCommand words={['kmeans']} options={{ ...query, output: 'clusters' }} />
      </div>
      <Plot name="kmeans-centres" title="Cluster centres" query={query} />
      <Plot name="kmeans" title="Members of each cluster" query={query} />
      <ProductTable wide title="Clusters" product="kmeans-clusters" query={query} />
    </div>
  );
}

export function SourcesPage(): ReactNode {
  const [species, setSpecies] = useParam('matrix', String(usePmfSetting('species') ?? 'HROrg'));
  const names = useSpeciesNames();
  const [{ query }] = useSides();
  const recipe = useFile('ermine.yaml');
  const [tab] = useParam('tab');
  // The recipe says which solutions to show, and the wrong ones could take minutes.
  if (!recipe.data && recipe.isLoading) return null;
  return (
    <div className="rows">
      <div className="toolbar">
        <Choice
          label="Matrix"
          value={species}
          options={names.filter((name) => /org/i.test(name))}
          onChange={setSpecies}
        />
        {tab !== 'clusters' && (
          <FoldedCommand words={['pmf']} options={{ ...query, output: 'factors' }} />
        )}
      </div>
      <div>
        <Tabs
          tabs={{
            profiles: [
              'Profiles',
              <SideBySide key="profiles">{(side) => <Profiles side={side} />}</SideBySide>,
            ],
            series: ['Series and diurnals', <SideBySide key="series">{SERIES}</SideBySide>],
            residuals: ['Residuals', <SideBySide key="residuals">{RESIDUALS}</SideBySide>],
            matches: [
              'Matches',
              <div key="matches" className="rows">
                <SideBySide>{(side) => <Matches side={side} />}</SideBySide>
                <div className="spread">
                  <Settings names={['pmf.library', 'pmf.matches', 'pmf.tracers']} />
                </div>
              </div>,
            ],
            names: [
              'Names',
              <SideBySide key="names">{(side) => <Names side={side} />}</SideBySide>,
            ],
            ranges: [
              'Uncertainty',
              <SideBySide key="ranges">{(side) => <Ranges side={side} />}</SideBySide>,
            ],
            ensemble: ['Many runs', <Ensemble key="ensemble" />],
            counts: ['How many factors', <HowMany key="counts" />],
            clusters: ['Clusters', <Clusters key="clusters" species={species} />],
            settings: [
              'Settings',
              <div key="settings" className="columns">
                <Settings title="PMF" names={['pmf']} />
                <Settings title="k-means" names={['kmeans']} />
              </div>,
            ],
          }}
        />
      </div>
    </div>
  );
}
