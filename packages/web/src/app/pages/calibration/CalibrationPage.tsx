import type { ReactNode } from 'react';
import { Choice, Tabs } from '../../controls/Choice.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';
import { NamePeaks } from './NamePeaks.tsx';
import { Sticks } from './Sticks.tsx';

const RESIDUAL_HEIGHT = 190;
const TERMS = [
  ['', 'residual'],
  'intercept',
  'slope',
  ['width_factor', 'factor of the width'],
  ['ions', 'number of ions'],
] as const;

function Axis(): ReactNode {
  const [spectrum, setSpectrum] = useParam<'open' | 'closed'>('spectrum', 'open');
  const [term, setTerm] = useParam('term');
  const [runs] = useParam('runs');
  const query = { spectrum: spectrum === 'open' ? undefined : spectrum };
  return (
    <div className="beside">
      <div className="rows">
        <Plot
          name="calibrants"
          title="Calibration ions"
          query={query}
          height={240}
          tools={
            <Choice
              label="Spectrum"
              value={spectrum}
              options={['open', 'closed']}
              onChange={setSpectrum}
            />
          }
        />
        <Plot name="time-line" title="Periods and flagged runs" height={180} />
        <Plot
          name="calibration"
          title="Calibration"
          height={200}
          query={{ ...query, columns: term ? [term] : undefined }}
          tools={<Choice label="Show" value={term} options={TERMS} onChange={setTerm} />}
        />
      </div>
      <div className="rows">
        <Settings title="m/z calibration" names={['calibration']} />
        <Settings title="Learning" names={['learning']} />
      </div>
      <ProductTable wide title="Periods" product="periods" query={{ runs }} />
    </div>
  );
}

function WidthAndShape(): ReactNode {
  const [width, setWidth] = useParam('width', 'width');
  const pair = (name: string, title: string, below: string): ReactNode => (
    <>
      <Plot name={name} xId={name} title={title} />
      <Plot name={`${name}-residual`} xId={name} title={below} height={RESIDUAL_HEIGHT} />
    </>
  );
  return (
    <div className="beside">
      <div className="rows">{pair('shape', 'Peak shape', 'Residual of the shape')}</div>
      <Settings title="Shape" names={['shape', 'learning.shapeByMass', 'learning.echoes']} />
      <div className="rows">
        <Plot
          name={width}
          xId="width"
          title="Peak width"
          tools={
            <Choice
              label="As"
              value={width}
              options={['width', 'resolution']}
              onChange={setWidth}
            />
          }
        />
        <Plot
          name="width-residual"
          xId="width"
          title="Residual of the width"
          height={RESIDUAL_HEIGHT}
        />
      </div>
      <Settings title="Width" names={['width', 'learning.ionOffsets']} />
      <div className="rows">
        {pair('departure', 'Departure from the best power law', 'Residual of the positions')}
      </div>
      <Settings title="Axis" names={['learning.axisDeparture', 'calibration.power']} />
    </div>
  );
}

export function CalibrationPage(): ReactNode {
  return (
    <Tabs
      tabs={{
        axis: ['m/z and periods', <Axis key="axis" />],
        peaks: ['Name peaks', <NamePeaks key="peaks" />],
        shape: ['Width and shape', <WidthAndShape key="shape" />],
        sticks: ['Baseline and sticks', <Sticks key="sticks" />],
        some: ['For some runs', <Settings key="some" title="For some runs" names={['byRuns']} />],
      }}
    />
  );
}
