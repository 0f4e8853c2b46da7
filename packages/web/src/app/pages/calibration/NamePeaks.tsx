/** Starts the calibration from peaks that the user clicks and names. */

import type { Frame } from '@ermine-ams/core/internal/plot';
import { type ReactNode, useState } from 'react';
import { ask } from '../../api/client.ts';
import type { Mapping } from '../../api/plain-values.ts';
import { useFigure, useRunList } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { Field } from '../../controls/Field.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { useSetting } from '../../forms/use-setting.ts';
import { USUAL_PEAKS } from '../../forms/use-suggestions.ts';
import type { Point } from '../../plot/gestures.ts';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';

interface Peak {
  sample: number;
  label?: string;
}

/** In pixels. */
const REACH = 12;
/** A name for a peak within this many samples replaces its earlier one. */
const SAME_PEAK = 3;

/** The marked peak that is drawn nearest to a click, or else the sample that was clicked. */
function peakNear([across, down]: Point, frame: Frame): Peak {
  const marked = frame.layers.find((layer) => layer.kind === 'points');
  const { x = [], y = [] } = marked ?? {};
  // A click on a peak's flank is far below its mark, so height counts for less.
  const distance = (at: number): number =>
    Math.hypot(frame.x(x[at]) - across, 0.1 * (frame.y(y[at]) - down));
  const [nearest] = [...x.keys()]
    .filter((at) => Math.abs(frame.x(x[at]) - across) < REACH)
    .sort((a, b) => distance(a) - distance(b));
  const sample = x[nearest] ?? frame.x.invert(across);
  return { sample: Number(sample.toFixed(1)), label: marked?.labels?.[nearest] };
}

export function NamePeaks(): ReactNode {
  const [peak, setPeak] = useState<Peak>();
  const peaks = useSetting('calibration.peaks');
  const shown = useFigure('samples', { runs: useParam('runs')[0] }).data?.figure.layers;
  const modeShown = shown?.find((layer) => layer.kind === 'line')?.name;
  // The flight times of one mode say nothing of another's.
  const mode = new Set(useRunList()?.modes).size > 1 ? modeShown?.replace(/ mode$/, '') : undefined;
  const name = async (ion: string, { sample }: Peak): Promise<void> => {
    await ask(`ions/${encodeURIComponent(ion)}`);
    const others = ([peaks.value ?? []].flat() as Mapping[]).filter(
      (other) =>
        other.mode !== mode ||
        (other.ion !== ion && !(Math.abs(Number(other.sample) - sample) < SAME_PEAK)),
    );
    peaks.set([...others, { ion, sample, mode }], others.length > 0);
    setPeak(undefined);
  };
  const named = [peaks.value ?? []].flat().length;
  return (
    <div className="beside">
      <div className="rows">
        <Plot
          name="samples"
          title="Spectrum by sample"
          height={380}
          onPick={(pointer, frame) => setPeak(peakNear(pointer, frame))}
        />
        <Card
          title="Name a peak"
          caption={
            named === 1
              ? 'Name a second peak, far from the first. The calibration then starts from the two.'
              : 'Click a peak and say which ion it is. Drag to zoom in. Two or more take the place of the logged calibration.'
          }
        >
          {peak && (
            <div
              key={peak.sample}
              ref={(box) => box?.querySelector('input')?.focus({ preventScroll: true })}
            >
              <Field
                layout="inline"
                label={`The ion at sample ${peak.sample}${peak.label ? ` (${peak.label})` : ''}`}
                value=""
                placeholder="such as N2, then Enter"
                suggestions={USUAL_PEAKS}
                needsEnter
                onCommit={(ion) => name(ion, peak)}
              />
            </div>
          )}
        </Card>
      </div>
      <Settings title="Named peaks" names={['calibration.peaks']} />
    </div>
  );
}
