/** A methods section in Markdown. Every sentence is made from the recipe and the results. */

import { count } from '../../base/messages/phrases.ts';
import { mean } from '../../base/numerics/statistics.ts';
import { VERSION } from '../../base/version.ts';
import { formatTime } from '../../plot/scales.ts';
import { short } from '../../products/checks/check.ts';
import { sourceOfInput } from '../../products/uncertainty/sources.ts';
import { TABLES } from '../../project/folder/file-names.ts';
import { traitsOf } from '../../project/recipe/instrument-traits.ts';
import { imposes } from '../../project/recipe/own-choices.ts';
import { conditionsInWords } from '../../project/stages/conditions.ts';
import { corrections } from '../../project/stages/corrections.ts';
import { calibrationOf, fits, spectrumOf } from '../../project/stages/fits.ts';
import { speciesFactors } from '../../project/stages/loadings.ts';
import { isDefaultTable } from '../../project/stages/project-tables.ts';
import { filterRuns, selectRuns } from '../../project/stages/selections.ts';
import { aerosolNames, requireSpecies } from '../../project/stages/species-model.ts';
import type { Workspace } from '../../project/workspace.ts';
import type { Run } from '../../science/runs/run-index.ts';
import { spanOf } from '../../science/runs/time-base.ts';
import { asText } from './markdown.ts';
import type { Paper } from './paper.ts';
import { type Cite, WORKS, type Work } from './references.ts';

interface Context {
  workspace: Workspace;
  runs: Run[];
  paper: Paper;
  cite: Cite;
}

type Sentences = (string | false | undefined)[];

/** One value, or the range of several. */
function spreadOf(values: number[]): string {
  const known = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [low, high] = [known[0], known[known.length - 1]].map(short);
  return low === high ? low : `${low} to ${high} (mean ${short(mean(known))})`;
}

async function measurements({ workspace, runs }: Context): Promise<Sentences> {
  const { site, publish, inlet } = workspace.recipe;
  const all = await workspace.get(fits);
  const { startMs, endMs } = spanOf(runs);
  const [from, to] = [startMs, endMs].map((timeMs) =>
    formatTime(timeMs, workspace.siteZoneName).slice(0, 16),
  );
  const place =
    site.latitude === undefined || site.longitude === undefined
      ? ''
      : ` (${site.latitude}° N, ${site.longitude}° E)`;
  const modes = [...new Set(runs.map(({ mode }) => mode))].join(' and ');
  return [
    `The measurements${site.name ? ` at ${asText(site.name)}${place}` : ''} lasted from ${from} to ${to} (${asText(workspace.siteZoneName)}).`,
    `They are ${count(runs.length, 'run')} of ${spreadOf(runs.map(({ durationS }) => durationS))} s${modes === 'ToF' ? '' : `, in ${modes} mode`}.`,
    all.runs.length > runs.length &&
      `Another ${all.runs.length - runs.length} were left out by the blacklist or by the selection ${asText(publish.runs)}.`,
    ...traitsOf(workspace.recipe).sentences,
    inlet.delay > 0 && `Times are those at the inlet, whose delay was ${inlet.delay} s.`,
    `The data were analysed with ermine ${VERSION}.`,
  ];
}

async function spectra({ workspace, runs, cite }: Context): Promise<Sentences> {
  const { recipe } = workspace;
  const all = await workspace.get(fits);
  const ppm = runs.map(
    (run) => calibrationOf(spectrumOf(all, run, 'open'))?.residualPpm ?? Number.NaN,
  );
  const shown = all.ions.filter(({ hidden }) => !hidden);
  const tied = shown.filter(({ tie }) => tie).length;
  const choices = ['width', 'shape'] as const;
  const learnt = choices.filter((choice) => !imposes(recipe, choice));
  const given = choices.filter((choice) => imposes(recipe, choice));
  return [
    imposes(recipe, 'calibration')
      ? 'The m/z calibration was given by the analyst, for some or all runs.'
      : `The m/z axis of each spectrum was calibrated on its own peaks, with a mean residual of ${short(mean(ppm))} ppm.`,
    learnt.length > 0 &&
      `The peak ${learnt.join(' and ')} came from the spectra, for ${count(all.periods.length, 'period')}.`,
    given.length > 0 && `The peak ${given.join(' and ')} came from the analyst.`,
    recipe.baseline.subtract
      ? `A ${recipe.baseline.method} baseline was subtracted.`
      : 'No baseline was subtracted.',
    !recipe.unitMassOnly &&
      `${count(shown.length - tied, 'ion')} were fitted by ${recipe.fit.weighted ? 'weighted' : 'unweighted'}${recipe.fit.nonNegative ? ', non-negative' : ''} least squares, with ${tied} isotopologues tied to them.`,
    `Precisions are from ion counting ${cite('Allan 2003')}.`,
    (recipe.zero.negative || recipe.zero.missing) && 'Negative or missing signals were set to 0.',
  ];
}

async function loadings({ workspace, runs, cite }: Context): Promise<Sentences> {
  const { recipe } = workspace;
  const { sensitivity, airbeamFactor } = await workspace.get(corrections);
  const ofRuns = (values: ArrayLike<number>): number[] => runs.map(({ index }) => values[index]);
  const ries: string[] = [];
  const ces: number[][] = [];
  for (const name of await aerosolNames(workspace, recipe.totals.from)) {
    const { rie, ce } = await speciesFactors(
      workspace,
      await requireSpecies(workspace, name),
      runs,
    );
    ries.push(`${spreadOf(ofRuns(rie))} for ${asText(name)}`);
    ces.push(ofRuns(ce));
  }
  const table = recipe.totals.from === 'hr' ? TABLES.hrFrag : TABLES.frag;
  const ies = runs.map(({ index }) => sensitivity[index]);
  const factors = ofRuns(airbeamFactor);
  const filters = await workspace.get(filterRuns);
  return [
    `Species were taken from the ${recipe.totals.from === 'hr' ? 'fitted ions' : 'unit-mass spectra'} with the fragmentation table ${cite('Allan 2004', 'Aiken 2008')}${isDefaultTable(workspace, table) ? '' : ', which was edited for this campaign'}, and converted to mass ${cite('Jimenez 2003')}.`,
    `The ionisation efficiency of nitrate was ${spreadOf(ies.map(({ ie }) => ie))}, ${ies.every(({ fromRecipe }) => fromRecipe) ? 'as given by the analyst' : 'as logged by the instrument'}.`,
    recipe.interpolateIe && 'Its ratio to the airbeam was interpolated between the calibrations.',
    Object.keys(recipe.transmission).length > 0 && 'Signals were divided by the ion transmission.',
    recipe.nitrate.co2.length > 0 &&
      `The CO2 that nitrate makes on the vaporiser, ${spreadOf(recipe.nitrate.co2.map(({ value }) => value))} of its m/z 30 and 46, was taken from the organics ${cite('Pieber 2016')}.`,
    `Relative ionisation efficiencies were ${ries.join(', ')}.`,
    factors.every((factor) => factor === 1 || Number.isNaN(factor))
      ? 'No airbeam correction was applied.'
      : `Changes of sensitivity were corrected with the airbeam at m/z ${recipe.airbeam.mz}, by factors of ${spreadOf(factors)}.`,
    `The collection efficiency was ${spreadOf(ces.flat())}${String(recipe.ce).toLowerCase() === 'cdce' ? `, from the composition ${cite('Middlebrook 2012')}` : ''}.`,
    conditionsInWords(recipe),
    filters &&
      `Detection limits are three standard deviations of ${count(filters.length, 'run')} of filtered air.`,
  ];
}

async function uncertainties({ workspace, cite }: Context): Promise<Sentences> {
  const names = await aerosolNames(workspace);
  const inputs = [...workspace.uncertainInputs].filter(
    (input) => !input.startsWith('rie.') || (names.includes(input.slice(4)) && input !== 'rie.NO3'),
  );
  const sources = inputs.map((input) => sourceOfInput(workspace.recipe, input));
  const wordsOf = (input: string): string =>
    asText(
      input
        .replace(/^(ie|ce)$/, (name) => name.toUpperCase())
        .replace(/^rie\./, 'the RIE of ')
        .replace(/^\w+\./, ''),
    );
  const known = sources.filter(({ origin }) => origin !== 'missing');
  const of = (origin: string): string =>
    sources.flatMap((source) => (source.origin === origin ? wordsOf(source.input) : [])).join(', ');
  return [
    `Total uncertainties add to the precision, to first order and with their correlations, these relative uncertainties (1σ): ${known.map(({ input, sigma }) => `${short(100 * sigma)}% for ${wordsOf(input)}`).join(', ')}.`,
    of('default') && `Those of ${of('default')} are from the literature ${cite('Bahreini 2009')}.`,
    of('missing') && `None was included for ${of('missing')}.`,
  ];
}

async function further({ workspace, paper, cite }: Context): Promise<Sentences> {
  const { pmf, totals, derived } = workspace.recipe;
  return [
    paper.files.has('tables/ratios.csv') &&
      `Elemental ratios are by the Improved-Ambient method ${cite('Canagaratna 2015')}.`,
    paper.files.has('tables/closure.csv') &&
      `The volume that is compared with the SMPS takes densities of ${totals.organicDensity === 'density' ? `${cite('Kuwata 2012')} from the elemental ratios` : `${asText(totals.organicDensity)} g/cm³`} for organics${totals.blackCarbon ? `, ${totals.blackCarbonDensity} g/cm³ for black carbon` : ''} and ${totals.saltDensity} g/cm³ for the salts.`,
    ...Object.entries(derived).map(
      ([name, { formula }]) => `${asText(name)} is ${asText(formula)}.`,
    ),
    paper.files.has('tables/factor-series.csv') &&
      `${asText(pmf.species)} was split into ${count(pmf.factors ?? 0, 'factor')} by positive matrix factorisation ${cite('Paatero 1994', 'Ulbrich 2009')}, as the best of ${pmf.seeds} starts${pmf.robust ? ' in robust mode' : ''}${pmf.fpeak ? `, with an FPEAK of ${pmf.fpeak}` : ''}.`,
    paper.files.has('tables/factor-series.csv') &&
      pmf.anchor.length > 0 &&
      `The profiles ${pmf.anchor.map(asText).join(', ')} were anchored with an a-value of ${pmf.aValue}, unless another follows the name ${cite('Canonaco 2013')}.`,
    ...Object.entries(paper.files.has('tables/factor-series.csv') ? pmf.series : {}).flatMap(
      ([name, { follows, within, absent }]) => [
        follows !== undefined &&
          `The series of ${asText(name)} was pulled towards ${asText(follows)}, within ${within} of its mean.`,
        absent !== undefined && `${asText(name)} was held at 0 where ${asText(absent)}.`,
      ],
    ),
    paper.files.has('tables/factor-criteria.csv') &&
      `The factors are the mean of the accepted runs among ${pmf.repeats} in each rolling window of ${asText(pmf.rolling)}, each with a random start, random a-values and resampled rows ${cite('Canonaco 2021')}.`,
    ...Object.values(paper.files.has('tables/factor-criteria.csv') ? pmf.criteria : {}).flatMap(
      ({ formula, least, most }) => [
        least !== undefined && `A run needed ${asText(formula)} to be at least ${least}.`,
        most !== undefined && `A run needed ${asText(formula)} to be at most ${most}.`,
      ],
    ),
  ];
}

export async function methodsText(workspace: Workspace, paper: Paper): Promise<string> {
  const cited = new Set<Work>();
  const cite: Cite = (...works) => {
    for (const work of works) cited.add(work);
    return `(${works.map((work) => WORKS[work].split(',')[0]).join('; ')})`;
  };
  const context = {
    workspace,
    paper,
    cite,
    runs: await selectRuns(workspace, workspace.recipe.publish.runs),
  };
  const hasLoadings = paper.files.has('tables/species.csv');
  const paragraphs: string[] = [];
  for (const part of [
    measurements,
    spectra,
    ...(hasLoadings ? [loadings, uncertainties] : []),
    further,
  ])
    paragraphs.push((await part(context)).filter(Boolean).join(' '));
  const references = [...cited].map((work) => `- ${WORKS[work]}`).sort();
  return `${['# Methods', ...paragraphs.filter(Boolean), '## References', references.join('\n')].join('\n\n')}\n`;
}
