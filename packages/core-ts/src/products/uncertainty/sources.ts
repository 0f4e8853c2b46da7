/** How uncertain each input of the loadings is, and who says so. */
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { inRecipe, type Notice, warning } from '../../base/messages/notice.ts';
import { didYouMean } from '../../base/messages/phrases.ts';
import type { Recipe } from '../../project/recipe/recipe.ts';
import { outsideSeries } from '../../project/stages/series.ts';
import { speciesModel } from '../../project/stages/species-model.ts';
import type { Workspace } from '../../project/workspace.ts';

/**
 * Half of the 2σ values in R. Bahreini's talk at the AMS Clinic of 2012, which cites Bahreini et al.
 * 2009. Nitrate's RIE is part of the IE.
 */
const DEFAULTS = new Map([
  ['ie', 0.05],
  ['ce', 0.15],
  ['flow', 0.0025],
  ['rie.Org', 0.1],
  ['rie.SO4', 0.075],
  ['rie.NH4', 0.05],
]);

export interface Source {
  /** Its setting under `uncertainty`, such as `rie.Org`. */
  input: string;
  /** Relative 1σ. NaN if it is missing. */
  sigma: number;
  origin: 'given' | 'calibration' | 'default' | 'missing';
}

const entryOf = <T>(entries: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(entries, key) ? entries[key] : undefined;

/** Several calibrations count as one, with the largest of their uncertainties. */
function ofCalibrations(entries: { uncertainty?: number }[] = []): number | undefined {
  const known = entries.flatMap(({ uncertainty }) => uncertainty ?? []);
  return known.length > 0 && known.length === entries.length ? Math.max(...known) : undefined;
}

export function sourceOfInput({ uncertainty, ie, rie }: Recipe, input: string): Source {
  const [kind, name] = input.split(/\.(.*)/s);
  const stated = uncertainty[kind as keyof Recipe['uncertainty']];
  const given =
    typeof stated === 'object' ? (entryOf(stated, name) ?? entryOf(stated, `HR${name}`)) : stated;
  if (given !== undefined) return { input, sigma: given, origin: 'given' };
  if (input === 'rie.NO3') return { input, sigma: 0, origin: 'given' };
  const measured = ofCalibrations(kind === 'ie' ? ie : kind === 'rie' ? entryOf(rie, name) : []);
  if (measured !== undefined) return { input, sigma: measured, origin: 'calibration' };
  const sigma = DEFAULTS.get(input);
  return sigma ? { input, sigma, origin: 'default' } : { input, sigma: NaN, origin: 'missing' };
}

/** A misspelt name would leave an uncertainty out. Frag cells are checked where they are read. */
export async function checkUncertainNames(workspace: Workspace): Promise<void> {
  const known = {
    rie: (await workspace.get(speciesModel)).rows.map(({ name }) => name),
    series: [...(await workspace.get(outsideSeries)).keys()],
  };
  for (const kind of ['rie', 'series'] as const)
    for (const name of Object.keys(workspace.recipe.uncertainty[kind]))
      if (!known[kind].includes(name))
        throw new ErmineError(
          `there is no ${kind === 'rie' ? 'species' : 'series'} "${name}".${didYouMean(name, known[kind])}`,
          { place: inRecipe(`uncertainty.${kind}`) },
        );
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** What a reader must know of the sources that move a result. */
export function noticesOfSources(sources: Source[], { uncertainty }: Recipe): Notice[] {
  const listed = (origin: Source['origin']): string =>
    sources
      .filter((source) => source.origin === origin)
      .map(({ input, sigma }) => (Number.isNaN(sigma) ? input : `${input} ${percent(sigma)}`))
      .join(', ');
  const place = inRecipe('uncertainty');
  const missing = [
    listed('missing'),
    Object.keys(uncertainty.frag).length === 0 ? 'the frag terms' : '',
  ];
  return [
    listed('default') &&
      warning(
        'default-uncertainty',
        `these 1σ uncertainties are defaults from the literature: ${listed('default')}. Give your own.`,
        { place },
      ),
    ...missing.map(
      (inputs) =>
        inputs &&
        warning(
          'missing-uncertainty',
          `none is given for ${inputs}, so the total leaves that out.`,
          { place },
        ),
    ),
    listed('calibration') &&
      warning(
        'calibrated-uncertainty',
        `these are the scatter of ermine's calibrations, without the error of the particle counter or the sizer: ${listed('calibration')}. So the total is a lower limit, until you give your own.`,
        { place },
      ),
  ].filter((notice) => notice !== '');
}
