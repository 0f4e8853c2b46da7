/** The settings that take results to a paper and an archive. */
import * as z from 'zod';
import { parseFormula } from '../../base/formulas/formula-parser.ts';
import { instant, listOf, section, selection, timeZone } from './setting-types.ts';
import { isQuotedValue } from './yaml-slips.ts';

const positive = z.number().positive();
const words = (about: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(about);

/** A relative 1σ. */
export const relativeError = z
  .number()
  .min(0)
  .max(1, { error: 'expected a share, such as 0.15 for 15%' });

/** A formula that may use `functions` besides the usual ones. */
export const formulaWith = (functions: Record<string, number>): z.ZodType<string> =>
  z.preprocess(
    (value) => (typeof value === 'number' ? String(value) : value),
    z.string().superRefine((text, context) => {
      try {
        parseFormula(text, functions);
      } catch (error) {
        context.addIssue({ code: 'custom', message: (error as Error).message.replace(/\.$/, '') });
      }
    }),
  );

export const formula = formulaWith({});

/** Entries by name. It may be left out, or left empty. */
export function byName<Value extends z.ZodType>(
  value: Value,
  name: z.ZodString = z.string(),
): z.ZodType<Record<string, z.output<Value>>> {
  return z.preprocess((entries) => entries ?? {}, z.record(name, value));
}

const PLAIN_NAME = z
  .string()
  .regex(/^[\p{L}_][\p{L}\p{N}_]*$/u, 'expected a name of letters, digits and _');

/** The ranges keep a value in another unit from passing. */
export const INLET_RANGES = { temperature: [150, 400], pressure: [20, 1200] };

const inRange = ([least, most]: number[], unit: string): z.ZodNumber => {
  const error = `expected ${unit}, from ${least} to ${most}`;
  return z.number().min(least, { error }).max(most, { error });
};
const kelvin = inRange(INLET_RANGES.temperature, 'kelvin');
const hectopascals = inRange(INLET_RANGES.pressure, 'hPa');
const seriesName = z.string().refine((name) => !isQuotedValue(name));

const limit = z.union([z.number(), instant], { error: 'expected a number or a time' }).optional();

const axis = z.strictObject({
  label: words('The words on the axis.'),
  min: limit.describe('Its lower limit: a number, or a time.'),
  max: limit.describe('Its upper limit.'),
  log: z
    .union([z.boolean(), z.literal('other')])
    .optional()
    .describe('Whether it is logarithmic. "other" turns the usual choice round.'),
});

const panel = z.preprocess(
  (value) => (typeof value === 'string' ? { plot: value } : value),
  z.strictObject({
    plot: z.string().describe('The name of a plot, or of any product.'),
    query: byName(z.unknown()).describe('Its options, such as { every: 1h }.'),
    title: words('Its title. An empty one leaves the title and the caption out.'),
    x: axis.optional(),
    y: axis.optional(),
  }),
);

export const figureSchema = z.strictObject({
  panels: listOf(panel)
    .refine((panels) => panels.length >= 1 && panels.length <= 24, 'expected 1 to 24 panels')
    .describe('Its plots, row by row.'),
  columns: z.int().min(1).max(6).default(1).describe('How many panels stand side by side.'),
  width: z.number().min(40).max(600).default(170).describe('Its printed width (mm).'),
  height: z
    .number()
    .min(25)
    .max(900)
    .optional()
    .describe('Its printed height (mm). By default 60 for each row.'),
  font: z
    .enum(['sans', 'serif'])
    .default('sans')
    .describe('Letters with the measures of Arial, or of Times.'),
  fontSize: z.number().min(5).max(20).default(8).describe('The size of its text (points).'),
});

export type FigureSettings = z.output<typeof figureSchema>;

export const paperSettings = {
  site: section({
    name: words('The name of the site.'),
    latitude: z.number().min(-90).max(90).optional().describe('Degrees north.'),
    longitude: z.number().min(-180).max(180).optional().describe('Degrees east.'),
    altitude: z.number().optional().describe('Metres above sea level.'),
    timeZone: timeZone
      .optional()
      .describe(
        "The zone of hours, days, weekdays, diurnals, selections and plots. By default, that of the DAQ's clock.",
      ),
  }).describe('Where the instrument stood.'),
  inlet: section({
    temperature: z
      .union([kelvin, seriesName], { error: 'expected kelvin, or the name of a series' })
      .optional()
      .describe('The temperature (K) of the air, or a series of it.'),
    pressure: z
      .union([hectopascals, seriesName], { error: 'expected hPa, or the name of a series' })
      .optional()
      .describe('The pressure (hPa) before the orifice, or a series of it.'),
    flowAt: z
      .strictObject({ temperature: kelvin, pressure: hectopascals })
      .optional()
      .describe(
        "The temperature (K) and pressure (hPa) at which the logged flow is a volume flow, if not the inlet's. Those of its calibration, where it follows the pressure.",
      ),
    delay: z
      .number()
      .min(0)
      .max(3600)
      .default(0)
      .describe(
        'The seconds that air takes through the inlet. Times of runs are this much earlier.',
      ),
  }).describe('The air at the inlet.'),
  standard: section({
    use: z
      .boolean()
      .default(false)
      .describe("Give loadings at these conditions, and not at the inlet's."),
    temperature: kelvin.default(273.15).describe('The standard temperature (K).'),
    pressure: hectopascals.default(1013.25).describe('The standard pressure (hPa).'),
  }).describe('Standard conditions.'),
  uncertainty: section({
    ie: relativeError
      .optional()
      .describe('Of the IE. By default that of "ermine ie --apply", or else 0.05.'),
    ce: relativeError.optional().describe('Of the CE. By default 0.15.'),
    flow: relativeError.optional().describe('Of the flow. By default 0.0025.'),
    rie: byName(relativeError).describe(
      'Of the RIEs, by species. By default that of "ermine ie --apply", or else Org 0.1, SO4 0.075, NH4 0.05 and NO3 0.',
    ),
    frag: byName(relativeError).describe(
      'Of frag cells, such as { "frag_organic[18]": 0.2, "HR_frag_air[CO2]": 0.05 }.',
    ),
    series: byName(relativeError).describe('Of outside series, by name.'),
  }).describe('The relative 1σ uncertainties that go into total errors.'),
  derived: byName(
    z.preprocess(
      (value) => (typeof value === 'object' ? value : { formula: value }),
      z.strictObject({ formula, units: z.string().default('') }),
    ),
    PLAIN_NAME,
  ).describe(
    'Columns that are formulas over species, ions, factors and outside series: by name, a formula or { formula, units }.',
  ),
  totals: section({
    from: z.enum(['umr', 'hr']).default('umr').describe('Which species are added up.'),
    blackCarbon: words('A series of black carbon (µg/m³), which the totals then hold.'),
    organicDensity: formula
      .default('1.25')
      .describe('In g/cm³: a number, or a formula. "density" takes it from O:C and H:C.'),
    saltDensity: positive.default(1.75).describe('Of NO3, SO4, NH4 and Chl (g/cm³).'),
    blackCarbonDensity: positive.default(1.8).describe('In g/cm³.'),
  }).describe('The columns total_mass, total_volume and total_density.'),
  closure: section({
    volume: z
      .string()
      .default('volume')
      .describe('The outside series of particle volume (µm³/cm³). An SMPS export has it.'),
  }).describe("The AMS's volume against an SMPS's."),
  archive: section({
    pi: words('The principal investigator, as "Family name, Given name".'),
    email: words('Their address.'),
    organisation: words('Their institute.'),
    project: words('The campaign or network.'),
    instrumentName: words('A short name of the instrument, without spaces.'),
    stationCode: words("The site's EBAS code, such as NO0002R."),
    laboratoryCode: words("The institute's EBAS code, such as NO01L."),
    revision: z.int().min(0).max(99).default(0).describe('0 for the first version of the data.'),
  }).describe('What ICARTT, EBAS and NetCDF files say of their makers.'),
  figures: byName(
    figureSchema,
    z.string().regex(/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u, 'expected letters, digits, - and _'),
  ).describe('Figures for print, by name. "ermine plot NAME" and "ermine publish" draw them.'),
  publish: section({
    runs: selection.default('allAmbient').describe('The runs of the campaign.'),
    every: z.string().default('1h').describe('The averaging of the archive files.'),
    leastCoverage: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe('Their means are left empty where runs cover less than this share of the time.'),
  }).describe('What "ermine publish" writes.'),
};
