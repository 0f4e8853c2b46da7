/** What each factor is like: the library's spectra, and other series. */
import type { ReactNode } from 'react';
import { useTable } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { ProductTable, recordsOf, Scroller } from '../../controls/DataTable.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { type Side, useAnchors, usePmfSetting } from './solutions.ts';

type Match = Record<'spectrum' | 'match' | 'citation', string> &
  Record<'rank' | 'r' | 'r_above_44', number>;
type Tracer = Record<'factor' | 'tracer', string> & Record<'r' | 'n', number>;

const TRACERS_SHOWN = 4;

function BestMatches({ side }: { side: Side }): ReactNode {
  const { data, problem, isLoading, retry } = useTable('pmf-matches', side.query);
  const anchors = useAnchors(side);
  // The best of every factor comes first, so that none is scrolled out of sight.
  const matches = recordsOf<Match>(data).sort((a, b) => a.rank - b.rank);
  const [factor, overlay] = side.overlay;
  const title = `Best matches of ${side.name}`;
  return (
    <>
      {!isLoading && matches.some(({ spectrum }) => spectrum === factor) && (
        <Plot
          name="pmf-profiles"
          id={`${side.name}-overlay`}
          xId="mz"
          title={factor}
          query={{ ...side.query, columns: [factor], overlay }}
          height={240}
        />
      )}
      <Card title={title} isLoading={isLoading}>
        <Problem text={problem} retry={retry} />
        <Scroller label={title}>
          <table className="matches">
            <thead>
              <tr>
                <th className="text">Factor</th>
                <th className="text">Match</th>
                <th className="number">r</th>
                <th className="number">r above 44</th>
                <td />
              </tr>
            </thead>
            <tbody>
              {matches.map(({ spectrum, rank, match, citation, r, r_above_44 }) => (
                <tr key={`${spectrum} ${rank}`}>
                  <td className="text">{spectrum}</td>
                  <td className="text">
                    {rank}. {match}
                    <small>{citation}</small>
                  </td>
                  <td className="number">{r.toFixed(3)}</td>
                  <td className="number">{Number.isFinite(r_above_44) && r_above_44.toFixed(3)}</td>
                  <td>
                    <button
                      type="button"
                      aria-label={`Overlay ${match} on ${spectrum}`}
                      onClick={() => side.setOverlay([spectrum, match])}
                    >
                      Overlay
                    </button>
                    <button
                      type="button"
                      aria-label={`Anchor a factor to ${match}`}
                      disabled={anchors.includes(match)}
                      onClick={() => side.setAnchors([...anchors, match])}
                    >
                      Anchor
                    </button>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </Scroller>
        <Warnings notes={data} />
      </Card>
    </>
  );
}

function Tracers({ side }: { side: Side }): ReactNode {
  const { data, problem, isLoading, retry } = useTable('pmf-tracers', side.query);
  // An SMPS's many size bins would crowd out the rest.
  const all = recordsOf<Tracer>(data).filter(({ tracer }) => !/^[\d.]+$/.test(tracer));
  const title = `Tracers of ${side.name}`;
  return (
    <Card title={title} isLoading={isLoading}>
      <Problem text={problem} retry={retry} />
      <dl>
        {[...new Set(all.map(({ factor }) => factor))].map((name) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              {all
                .filter(({ factor, r }) => factor === name && Number.isFinite(r))
                .slice(0, TRACERS_SHOWN)
                .map(({ tracer, r }) => `${tracer}: r ${r.toFixed(2)}`)
                .join(', ')}
            </dd>
          </div>
        ))}
      </dl>
      <Warnings notes={data} />
    </Card>
  );
}

export function Matches({ side }: { side: Side }): ReactNode {
  const hasTable = usePmfSetting('anchors') !== undefined;
  const isAnchored = useAnchors(side).length > 0 || hasTable;
  return (
    <>
      {usePmfSetting('library') ? (
        <BestMatches side={side} />
      ) : (
        <Card title={`Best matches of ${side.name}`}>
          <p className="caption">
            Give the path of the AMS spectral database, or of your own spectra, as the library
            below.
          </p>
        </Card>
      )}
      {isAnchored && (
        <ProductTable title={`Anchors of ${side.name}`} product="pmf-anchors" query={side.query} />
      )}
      <Tracers side={side} />
    </>
  );
}
