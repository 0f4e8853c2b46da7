/** The settings that are read on the way from raw files to sticks. */
import * as z from 'zod';
import { tryFormula } from '../../science/chemistry/formula.ts';
import { instant, listOf, section, selection } from './setting-types.ts';

const ion = z
  .string()
  .refine(tryFormula, { error: 'expected an ion, such as N2, or ions in brackets' });
const learns = (what: string): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(true).describe(what);

const calibrationFrom = z
  .string()
  .optional()
  .describe(
    "A table with run or time, intercept, slope and power, which is used as it is. With logged, the raw files' own calibration is. With auto, ermine finds it.",
  );

const namedPeak = z
  .strictObject({
    ion: ion.describe('The ion.'),
    sample: z.number().min(0).optional().describe('The sample, from 0, at which its peak is.'),
    mz: z
      .number()
      .positive()
      .optional()
      .describe('Or the m/z at which its peak is on the logged axis.'),
    mode: z.string().optional().describe('The only ion-optics mode that this holds for.'),
  })
  .refine(({ sample, mz }) => (sample === undefined) !== (mz === undefined), {
    error: 'expected either sample or mz',
  });

const width = z.union(
  [
    z.literal('auto'),
    z.strictObject({ from: z.string() }),
    z.strictObject({ a: z.number().default(0), b: z.number(), c: z.number().default(0.5) }),
  ],
  { error: 'expected auto, { from: FILE } or { a: NUMBER, b: NUMBER, c: NUMBER }' },
);

const shape = z.union(
  [z.enum(['custom', 'gaussian', 'lorentzian']), z.strictObject({ from: z.string() })],
  {
    error: 'expected custom, gaussian, lorentzian or { from: FILE }',
  },
);

const baselineMethod = z.enum(['spline', 'linear', 'flat']);
const stiffness = z.number().min(0.01).max(100);

const stickWindows = z
  .record(
    z.string().regex(/^[1-9]\d{0,3}$/, 'expected a whole m/z'),
    z.array(z.number()).length(2),
    {
      error:
        'expected nominal masses with their lowest and highest m/z, as in { 43: [42.9, 43.2] }',
    },
  )
  .superRefine((windows, context) => {
    for (const [mass, [low, high]] of Object.entries(windows))
      if (!(low < high && low > Number(mass) - 1 && high < Number(mass) + 1))
        context.addIssue({
          code: 'custom',
          message: `expected the window of ${mass} to rise, and to lie within 1 of it`,
        });
  });

const forSomeRuns = z.strictObject({
  runs: selection.describe('The runs that it holds for.'),
  calibration: z
    .strictObject({ from: calibrationFrom })
    .optional()
    .describe('As calibration.from.'),
  width: width.optional().describe('As width.'),
  shape: shape.optional().describe('As shape.'),
  baseline: z
    .strictObject({ subtract: z.boolean(), method: baselineMethod, stiffness })
    .partial()
    .optional()
    .describe('As baseline.'),
  umr: z.strictObject({ windows: stickWindows }).optional().describe('As umr.windows.'),
});

export const spectraSettings = {
  learning: section({
    runs: z
      .int()
      .min(1)
      .max(512)
      .default(48)
      .describe(
        'Shape, width and noise are learnt from this many sound runs, spread over each period.',
      ),
    from: selection
      .optional()
      .describe('The runs to learn from. By default, any that are sound and not blacklisted.'),
    days: z.number().positive().default(7).describe('A new period starts after this many days.'),
    breaks: listOf(instant)
      .default([])
      .describe('Times at which a new period starts, such as after tuning.'),
    retunings: learns(
      'Start a period wherever the peaks change at once, as after a retuning that was not logged.',
    ),
    axisDeparture: learns('Learn how the m/z axis departs from the power law.'),
    shapeByMass: learns('Learn how a custom shape changes with m/z.'),
    echoes: learns(
      'Learn ringing and echoes at fixed delays, and take them out. Only with a custom shape.',
    ),
    ionOffsets: learns(
      'Let ions of the hot surface, such as K and W, have their own position and width.',
    ),
  }).describe('The periods for which a peak shape holds. Each ion-optics mode has its own.'),
  calibration: section({
    from: calibrationFrom,
    peaks: listOf(namedPeak)
      .refine((peaks) => peaks.length !== 1, { error: 'expected at least two peaks' })
      .default([])
      .describe(
        'Peaks that you name, from which the calibration starts in place of the logged one.',
      ),
    ions: listOf(ion)
      .refine((ions) => ions.length !== 1, { error: 'expected at least two ions' })
      .default([])
      .describe('The ions to calibrate on. If none is given, ermine chooses.'),
    power: z
      .union([z.literal('auto'), z.number().min(0.4).max(0.6)], {
        error: 'expected auto, or a number near 0.5',
      })
      .default('auto')
      .describe(
        'The power of m/z. With auto it is fitted for each period, and is 0.5 unless the data say otherwise.',
      ),
    searchPpm: z
      .number()
      .min(100)
      .max(20_000)
      .default(5000)
      .describe('How far from the logged calibration the true one is looked for.'),
    weakPpm: z
      .number()
      .positive()
      .default(20)
      .describe(
        "A spectrum whose own calibration is less certain than this takes its neighbours'.",
      ),
  }).describe('The m/z calibration.'),
  width: width
    .default('auto')
    .describe(
      'The full width at half maximum. With auto it is learnt. { a, b, c } is a + b·(m/z)^c samples. { from: FILE } is a table of mz and fwhm, or mz and resolution.',
    ),
  shape: shape
    .default('custom')
    .describe(
      'The peak shape: custom, which is learnt, gaussian, lorentzian, or { from: FILE } for a table of x and value.',
    ),
  baseline: section({
    subtract: z.boolean().default(true).describe('Whether a baseline is subtracted.'),
    method: baselineMethod
      .default('spline')
      .describe(
        'How it runs through the gaps between masses: as a smooth spline, as straight lines, or at their median.',
      ),
    stiffness: stiffness
      .default(1)
      .describe('For the spline, higher is smoother. Lower follows steps more closely.'),
  }).describe('The baseline.'),
  umr: section({
    widest: z
      .number()
      .min(0.1)
      .max(0.95)
      .default(0.8)
      .describe("The most m/z that a stick's window may span."),
    massDefect: z
      .number()
      .min(-0.002)
      .max(0.002)
      .default(0.0004)
      .describe('A window that had to be narrowed is centred on nominal mass × (1 + this).'),
    windows: stickWindows
      .default({})
      .describe('Windows of your own, by nominal mass, as in { 43: [42.9, 43.2] }.'),
  }).describe('The unit-mass sticks.'),
  byRuns: listOf(forSomeRuns)
    .default([])
    .describe(
      'Another calibration, width, shape, baseline or stick window for some runs. A later entry wins.',
    ),
  unitMassOnly: z
    .boolean()
    .default(false)
    .describe('Fit no ions, as the resolution is too low for that. There are then no HR results.'),
  fit: section({
    weighted: z
      .boolean()
      .default(true)
      .describe("Weight samples by their counting noise. With false, the fit is Pika's."),
    nonNegative: z
      .boolean()
      .default(false)
      .describe('Allow no negative area. This biases the averages of weak ions high.'),
    hiddenCO: z
      .boolean()
      .default(true)
      .describe(
        'Where N2 is listed and CO is not, the weighted fit allows for CO without reporting it. Otherwise CO biases N2 and C2H4.',
      ),
  }).describe('The high-resolution fit.'),
  isotopes: section({
    add: z.boolean().default(true).describe('Add the isotopologues of listed ions, tied to them.'),
    leastRatio: z
      .number()
      .min(1e-6)
      .max(1)
      .default(5e-4)
      .describe(
        "Add only those that reach this share of their parent's signal, or a hundredth of it for N2, O2 and H2O.",
      ),
  }).describe('Isotopologues.'),
  fastMode: section({
    closedEdge: z
      .int()
      .min(0)
      .default(1)
      .describe('How many runs at each end of a closed block are left out.'),
    openEdge: z
      .int()
      .min(0)
      .default(1)
      .describe('How many runs at each end of an open block are left out.'),
    reachS: z
      .number()
      .positive()
      .default(900)
      .describe(
        "A closed block further away than this (s) is not used for an open run's background.",
      ),
  }).describe('Fast mode, in which a run is only open or only closed.'),
  keepBands: z
    .boolean()
    .default(true)
    .describe(
      'Keep the samples around each mass in the cache, so that an edit of the ion list is refitted without the raw files.',
    ),
  dutyCycleMz: z
    .union([z.number().positive(), z.literal('off')], { error: 'expected an m/z, or off' })
    .default(28)
    .describe(
      'Sticks are multiplied by sqrt(this ÷ m/z), for the duty cycle of the ToF. With off they are not.',
    ),
  pulseSpread: z
    .number()
    .min(1)
    .max(5)
    .default(1.2)
    .describe(
      'The counting error of N ions is this × sqrt(N), since ions give pulses of different sizes.',
    ),
};
