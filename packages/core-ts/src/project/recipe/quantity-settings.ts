/** The settings that are read after the sticks. Changing them reads no spectrum again. */
import * as z from 'zod';
import { tryFormula } from '../../science/chemistry/formula.ts';
import { ELEMENTAL_DEFAULTS as ELEMENTAL } from '../../science/elemental/ratios.ts';
import { CDCE_DEFAULTS as CDCE } from '../../science/species/cdce.ts';
import { DEFAULT_ESTIMATES } from '../../science/species/flank-estimates.ts';
import { parseFragCell } from '../../science/species/frag-parser.ts';
import { instant, listOf, section, selection, timeZone } from './setting-types.ts';
import { isQuotedValue } from './yaml-slips.ts';

const positive = z.number().positive();
const share = z.number().gt(0).max(1);

/** An IE in ions per molecule is far below this, and one in ions/pg far above. */
const MOST_IE = 0.01;

const ieEntry = z
  .strictObject({
    value: positive.describe("Nitrate's ions at m/z 30 and 46 per molecule, or per pg."),
    units: z
      .enum(['ions/molecule', 'ions/pg'])
      .optional()
      .describe('The units of the value. By default ions/molecule.'),
    uncertainty: z.number().min(0).optional().describe('The relative 1σ of its calibration.'),
    airbeam: positive
      .optional()
      .describe('The airbeam (Hz) at which it was measured. By default, the reference airbeam.'),
    flow: positive
      .optional()
      .describe('The flow (cm³/s) at which it was measured. By default, the reference flow.'),
    mode: z
      .enum(['C', 'V', 'W'])
      .optional()
      .describe(
        'The only mode that it holds for. Without one, the airbeam carries it to the other modes.',
      ),
    ionisation: z.enum(['EI', 'sEI']).default('EI').describe('The ionisation that it holds for.'),
    runs: selection
      .optional()
      .describe('The runs that it holds for. Where entries overlap, the later one wins.'),
    time: instant.optional().describe('When it was measured, for interpolateIe.'),
  })
  .superRefine(({ value, units }, context) => {
    if (value > MOST_IE === (units === 'ions/pg')) return;
    const message =
      units === 'ions/pg'
        ? `expected more than ${MOST_IE} ions/pg. For ions per molecule, leave out the units`
        : `expected up to ${MOST_IE} ions per molecule. For ions/pg, write { value: ${value}, units: ions/pg }`;
    context.addIssue({ code: 'custom', path: ['value'], message });
  });

/** A bare number stands for `{ value: number }`. */
const withValue = <Entry extends z.ZodType>(entry: Entry): z.ZodType<z.output<Entry>[]> =>
  listOf(z.preprocess((value) => (typeof value === 'number' ? { value } : value), entry));

const seriesFile = z.strictObject({
  file: z
    .string()
    .describe(
      'A table with a column of times, or with start and stop, and a column for each series.',
    ),
  timeColumn: z.string().optional().describe('The heading of the times, if it is an unusual one.'),
  timeZone: timeZone.optional().describe("The zone of its times, if not the recipe's."),
  dateOrder: z
    .enum(['dmy', 'mdy'])
    .optional()
    .describe('Needed where a date such as 01/02/2025 could be either.'),
  stamp: z
    .enum(['end', 'start', 'middle'])
    .optional()
    .describe(
      'Which moment of each measurement its time marks. By default the end, the middle for interpolate, and the start in a column headed so.',
    ),
  method: z
    .enum(['average', 'interpolate'])
    .default('average')
    .describe('Average the measurements that reach into each run, or interpolate to its middle.'),
  longestGapS: positive.default(7200).describe('Nothing is interpolated across a longer gap (s).'),
  missing: z.number().default(-9999).describe('The number that stands for a missing value.'),
  directions: z
    .record(
      z.string(),
      z.union([z.boolean(), z.string()], { error: 'expected a heading, true or false' }),
    )
    .optional()
    .describe(
      'Which columns are averaged as vectors, by heading: the heading of its speed, true for a direction with no speed, or false for no direction. Others are known by their name or unit.',
    ),
});

const CE_RULE =
  'expected a number above 0 and up to 1, such as 0.5, or cdce, or the name of a series';

function isSumOfIons(cell: string): boolean {
  try {
    const terms = parseFragCell(cell, false);
    return (
      terms.length > 0 &&
      terms.every(({ row, column, series }) => tryFormula(row) && !column && series.length === 0)
    );
  } catch {
    return false;
  }
}

export const quantitySettings = {
  sets: z
    .preprocess(
      (value) => value ?? {},
      z.record(
        z.string().regex(/^[\p{L}_][\p{L}\p{N}_]*$/u, 'expected a name of letters, digits and _'),
        selection,
      ),
    )
    .describe(
      'Named selections of runs. The set "filter" marks the filter periods, and "calibration" the runs of calibration particles.',
    ),
  blacklist: listOf(
    z.strictObject({
      runs: selection.describe('The runs.'),
      reason: z.preprocess((value) => value ?? undefined, z.string().default('')).describe('Why.'),
    }),
  )
    .default([])
    .describe('Runs that every product leaves out.'),
  series: listOf(
    z.preprocess((value) => (typeof value === 'string' ? { file: value } : value), seriesFile),
  )
    .default([])
    .describe('Series from other instruments, for use as factors, masks and comparisons.'),
  flow: z
    .union([positive, z.string().refine((name) => !isQuotedValue(name))], {
      error: 'expected a flow in cm³/s, or the name of a series',
    })
    .optional()
    .describe('The sample flow (cm³/s), or a series of it. By default, the logged one.'),
  airbeam: section({
    correct: z.boolean().default(true).describe('Whether the airbeam correction is applied.'),
    reference: selection
      .optional()
      .describe(
        'The runs whose airbeam, flow and logged IE are the reference. By default, the logged reference values.',
      ),
    mz: z
      .int()
      .min(1)
      .default(28)
      .describe('The stick that is the airbeam. In argon, the default is 40.'),
    smoothRuns: z
      .int()
      .min(1)
      .max(1001)
      .default(1)
      .describe('The airbeam is a running median of this many runs.'),
    flowCorrection: z
      .boolean()
      .default(true)
      .describe("Whether the part of the airbeam's change that comes from the flow is taken out."),
    flowOffset: z.number().default(0).describe('Added to both flows in that correction (cm³/s).'),
  }).describe('The airbeam correction. Each ion-optics mode and ionisation has its own reference.'),
  ie: withValue(ieEntry)
    .default([])
    .describe(
      'The ionisation efficiency: a number, or a list for different runs. By default, the logged one.',
    ),
  interpolateIe: z
    .boolean()
    .default(false)
    .describe('Between the entries of ie that have a time, IE over airbeam follows a line.'),
  rie: z
    .preprocess(
      (value) => value ?? {},
      z.record(
        z.string(),
        withValue(
          z.strictObject({
            value: positive,
            uncertainty: z.number().min(0).optional(),
            runs: selection.optional(),
          }),
        ),
      ),
    )
    .describe(
      "RIEs that replace those of species.csv: by species, a number or a list of { value, uncertainty, runs }. NH4's also holds for HRNH4, and so on.",
    ),
  ce: z
    .union([share, z.string().regex(/^\D/, CE_RULE)], { error: CE_RULE })
    .default(0.5)
    .describe(
      'The collection efficiency: a number, cdce, or the name of a series. With a capture vaporiser, the default is 1.',
    ),
  cdce: section({
    default: share
      .default(CDCE.default)
      .describe(
        "The lowest CE, and the CE where the predicted NH4 is below NH4's detection limit.",
      ),
    nh4Limit: z
      .number()
      .min(0)
      .optional()
      .describe(
        "That limit (µg/m³ at CE 1). By default it comes from the filter periods, or else is 3 times each run's error.",
      ),
    rh: z
      .string()
      .optional()
      .describe('A series of the relative humidity (%) at the inlet, after any dryer.'),
    from: z.enum(['umr', 'hr']).default('umr').describe('Which species give the composition.'),
    smoothRuns: z
      .int()
      .min(1)
      .max(1001)
      .default(1)
      .describe('The composition is a running mean of this many runs.'),
    neutralRatio: positive
      .default(CDCE.neutralRatio)
      .describe(
        'Below this measured over predicted NH4, the aerosol is acidic. If it is moved and acidSlope is not, the slope is (1 − default) ÷ this.',
      ),
    nitrateInflection: z
      .number()
      .gt(0)
      .lt(1)
      .optional()
      .describe(
        'The ANMF from which CE rises in a line to 1. It replaces nitrateIntercept and nitrateSlope.',
      ),
    nitrateIntercept: z
      .number()
      .default(CDCE.nitrateIntercept)
      .describe('The CE of neutral aerosol is this + nitrateSlope × ANMF.'),
    nitrateSlope: z.number().default(CDCE.nitrateSlope).describe('See nitrateIntercept.'),
    acidSlope: z
      .number()
      .default(CDCE.acidSlope)
      .describe('The CE of acidic aerosol is 1 − this × measured over predicted NH4.'),
    humidRh: z
      .number()
      .min(0)
      .lt(100)
      .default(CDCE.humidRh)
      .describe('The RH (%) above which CE rises.'),
  }).describe('The composition-dependent collection efficiency.'),
  pah: section({
    table: z
      .string()
      .optional()
      .describe('A frag table with the column frag_PAH. It adds the species PAH.'),
    subtract: z.boolean().default(true).describe('Whether Org leaves out the PAH.'),
  }).describe('Polycyclic aromatic hydrocarbons.'),
  zero: section({
    negative: z
      .boolean()
      .default(false)
      .describe('Turn negative sticks into 0. This biases sums and averages high.'),
    missing: z.boolean().default(false).describe('Turn missing sticks of a spectrum into 0.'),
  }).describe("Squirrel's and APES's replacements, for comparison with old results."),
  estimates: z
    .record(
      z.string().refine(tryFormula, { error: 'expected an ion' }),
      z.string().refine(isSumOfIons, {
        error: 'expected a sum of ions in quotes, such as "0.5*{C2H3},0.5*{C2H5}"',
      }),
    )
    .default(DEFAULT_ESTIMATES)
    .describe(
      "What species and ratios take for an ion that cannot be measured on a giant's flank. With {} they take the fit.",
    ),
  leastSnr: z
    .number()
    .min(0)
    .default(10)
    .describe(
      'Ratios and fractions are left empty where their denominator is below this many times its error.',
    ),
  fractions: listOf(z.int().min(1))
    .default([43, 44, 55, 57, 60, 73, 82, 91])
    .describe('The masses of the product "fractions".'),
  quantiles: listOf(z.number().min(0).max(100))
    .default([25, 75])
    .describe('The percentiles of the product "diurnal".'),
  elemental: section({
    species: z.string().default('HROrg').describe('The HR species that is the organic matter.'),
    leastOrg: z
      .number()
      .min(0)
      .default(0)
      .describe('Ratios are left empty below this loading of it (µg/m³).'),
    aiken: section(
      Object.fromEntries(
        Object.entries(ELEMENTAL.aiken).map(([name, value]) => [
          name,
          positive.default(value).describe(`The raw ${name[0]}:C is divided by this.`),
        ]),
      ) as Record<keyof typeof ELEMENTAL.aiken, z.ZodDefault<z.ZodNumber>>,
    ),
    improvedOC: z
      .array(z.number())
      .length(3)
      .default(ELEMENTAL.improvedOC)
      .describe('Improved-Ambient O:C over Aiken: the constant, and the factors of fCO2 and fCHO.'),
    improvedHC: z
      .array(z.number())
      .length(3)
      .default(ELEMENTAL.improvedHC)
      .describe('The same for H:C.'),
    umrOC: z
      .array(z.number())
      .min(1)
      .default(ELEMENTAL.umrOC)
      .describe("O:C as a polynomial of f44. Aiken's is [0.0794, 3.82]."),
    umrHC: z
      .array(z.number())
      .min(1)
      .default(ELEMENTAL.umrHC)
      .describe("H:C as a polynomial of f43. Ng's is [1.01, 6.07, -16.01]."),
  }).describe('Elemental ratios.'),
  nitrate: section({
    ratio: positive.optional().describe('NO2/NO of pure ammonium nitrate on this instrument.'),
    runs: selection
      .optional()
      .describe('Runs of pure ammonium nitrate, from which that ratio is measured.'),
    ratioOfRatios: z
      .number()
      .gt(1)
      .default(2.75)
      .describe("Ammonium nitrate's NO2/NO over organic nitrate's."),
    co2: withValue(z.strictObject({ value: z.number().min(0).max(1), runs: selection.optional() }))
      .default([])
      .describe(
        'The CO2 that nitrate makes on the vaporiser, per signal of NO and NO2. It is taken out of the organics. A number, or a list of { value, runs }.',
      ),
  }).describe('Organic and inorganic nitrate.'),
  systematic: section({
    calibrationPpm: z
      .number()
      .min(0)
      .max(200)
      .default(5)
      .describe('The error of the m/z calibration.'),
    widthPercent: z.number().min(0).max(20).default(1).describe('The error of the peak width.'),
  }).describe(
    'The errors whose effect the product "ions" shows, and that go into systematic errors.',
  ),
};
