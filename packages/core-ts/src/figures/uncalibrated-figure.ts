/** A spectrum as it was recorded. It needs no calibration, so it shows where none was found. */
import { ErmineError } from '../base/messages/ermine-error.ts';
import { withRawFile } from '../formats/raw/open-raw.ts';
import { readSettingsOf } from '../formats/raw/raw-formats.ts';
import type { Figure } from '../plot/figure.ts';
import { campaign } from '../project/stages/campaign.ts';
import { maskBeforeFits } from '../project/stages/run-sets.ts';
import { mzAt } from '../science/spectra/calibrations.ts';
import type { FigureEntry } from './figure-entry.ts';

const MOST_PEAKS = 60;
/** In samples. A lower maximum this near to a peak is a part of it. */
const PEAK_REACH = 20;

/** The tallest maxima in order of place, each at the top of a parabola through three samples. */
function tallestPeaks(samples: Float64Array): { place: number; height: number }[] {
  const maxima = [...samples.keys()]
    .filter((at) => samples[at] > samples[at - 1] && samples[at] >= samples[at + 1])
    .sort((a, b) => samples[b] - samples[a]);
  const tops: number[] = [];
  for (const at of maxima)
    if (tops.length < MOST_PEAKS && tops.every((top) => Math.abs(top - at) > PEAK_REACH))
      tops.push(at);
  return tops
    .sort((a, b) => a - b)
    .map((at) => {
      const [before, height, after] = samples.subarray(at - 1, at + 2);
      return { place: at + (0.5 * (before - after)) / (before - 2 * height + after), height };
    });
}

export const UNCALIBRATED_FIGURE: FigureEntry = {
  about: "The first run's open spectrum by sample, with its tallest peaks and the named ones",
  options: ['runs'],
  async make({ workspace }, query): Promise<Figure> {
    const { runs, files } = await workspace.get(campaign);
    const mask = await maskBeforeFits(workspace, query.runs ?? 'all', 'runs');
    const run = runs.find(({ index, openS }) => mask[index] && openS > 0);
    if (run === undefined) throw new ErmineError('None of these runs has an open spectrum.');
    const y = await withRawFile(files[run.file].path, readSettingsOf(workspace.recipe), (file) =>
      Float64Array.from(file.spectrum(run, 'open')),
    );
    const peaks = tallestPeaks(y);
    const { logged } = run;
    const named = workspace.recipe.calibration.peaks.filter(
      ({ mode = run.mode }) => mode === run.mode,
    );
    return {
      title: 'Spectrum by sample',
      caption: `Open, run ${run.number}, ${run.mode} mode`,
      x: { label: 'Sample' },
      y: { label: 'Signal', units: 'file units', scale: 'log' },
      layers: [
        ...named.flatMap(({ ion, sample }) =>
          sample === undefined
            ? []
            : { kind: 'marker' as const, name: ion, axis: 'x' as const, at: sample },
        ),
        { kind: 'line', name: `${run.mode} mode`, x: y.map((_, at) => at), y, colour: '#6b7280' },
        {
          kind: 'points',
          name: 'peaks',
          x: Float64Array.from(peaks, ({ place }) => place),
          y: Float64Array.from(peaks, ({ height }) => height),
          labels:
            logged && peaks.map(({ place }) => `logged m/z ${mzAt(logged, place).toFixed(2)}`),
          colour: '#d55e00',
        },
      ],
    };
  },
};
