/** The baseline, and each stick's window, whose edges can be dragged. */
import type { Marker } from '@ermine-ams/core/internal/plot';
import type { ReactNode } from 'react';
import { useSaveSettings } from '../../api/edits.ts';
import { useResource } from '../../api/resources.ts';
import { Field } from '../../controls/Field.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';

export function Sticks(): ReactNode {
  const [asked, setMass] = useParam('mass');
  const start = useResource<{ mass: number }>(asked ? undefined : 'fit/start', {});
  const mass = Math.round(Number(asked)) || (start.data?.mass ?? 43);
  const save = useSaveSettings();
  const move = ({ at, to = at }: Marker): Promise<void> => {
    const ends = [at, to].map((end) => Number(end.toFixed(3))).sort((a, b) => a - b);
    return save({ [`umr.windows.${mass}`]: ends }, `move the window of m/z ${mass}`);
  };
  return (
    <div className="beside">
      <Plot
        name="stick"
        id={`stick${mass}`}
        title="A stick's window"
        query={{ mz: [mass - 0.4, mass + 0.6] }}
        tools={
          <>
            <span className="caption">Drag an edge of the window</span>
            <Field layout="inline" label="m/z" size={4} value={String(mass)} onCommit={setMass} />
          </>
        }
        onMarker={move}
      />
      <Settings title="Sticks" names={['umr', 'transmission', 'dutyCycleMz']} />
      <Plot name="baseline" title="Baseline" height={320} />
      <Settings title="Baseline" names={['baseline']} />
    </div>
  );
}
