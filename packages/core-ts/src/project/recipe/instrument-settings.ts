/** The settings that say which member of the family an instrument is, and what it samples. */
import * as z from 'zod';
import { formula } from './paper-settings.ts';
import { instant, listOf, section, selection } from './setting-types.ts';

const positive = z.number().positive();
const perHour = z.number().min(0).max(100);

const experiment = z.strictObject({
  start: instant.describe("When the reaction starts, in the site's zone."),
  stop: instant.optional().describe('When it ends. By default with the next start, or never.'),
  organic: formula.default('Org').describe('The species or formula that forms (µg/m³).'),
  seed: formula
    .optional()
    .describe('A species that is only lost, such as SO4. It gives the loss of particles.'),
  decay: selection
    .optional()
    .describe(
      'Runs in which nothing forms. The loss is then at the steady rate at which the seed, or else the organics, decay in them.',
    ),
  lossRate: perHour.optional().describe('Or the loss to walls and dilution together (1/h).'),
  method: z
    .enum(['integral', 'ratio'])
    .default('integral')
    .describe(
      'With integral, lost particles stop growing. With ratio they grow as the others do, which gives more.',
    ),
  dilution: z
    .union([perHour, z.string()], { error: 'expected a rate in 1/h, or the name of a series' })
    .optional()
    .describe('The rate of dilution (1/h), or a series of an inert gas whose decay gives it.'),
  precursor: z.string().optional().describe('The series of the precursor.'),
  molarMass: positive
    .optional()
    .describe('Its molar mass (g/mol), if the series is in ppb. Otherwise it is in µg/m³.'),
  baselineMinutes: positive
    .default(30)
    .describe('The starting values are the means of this long a time before the start.'),
});

export const instrumentSettings = {
  instrument: z
    .enum(['ams', 'acsm', 'sp-ams'])
    .optional()
    .describe(
      'The instrument: ams, which is the default, acsm for a ToF-ACSM with a filter valve, or sp-ams for one with a laser for soot.',
    ),
  vaporiser: z
    .enum(['standard', 'capture'])
    .optional()
    .describe('The vaporiser: standard, which is the default, or capture.'),
  carrier: z
    .enum(['air', 'zero-air', 'n2', 'argon'])
    .optional()
    .describe('The gas that carries the particles. By default air.'),
  transmission: z
    .preprocess(
      (value) => value ?? {},
      z.record(
        z.string().regex(/^[1-9]\d{0,3}$/, 'expected a whole m/z'),
        z.number().min(0.01).max(100),
        {
          error: 'expected masses with their transmission, as in { 28: 1, 100: 0.8, 200: 0.4 }',
        },
      ),
    )
    .describe(
      'The relative ion transmission at some masses, as in { 28: 1, 200: 0.4 }. Sticks are divided by the line through them.',
    ),
  soot: section({
    c1PerC3: positive
      .optional()
      .describe("Soot's C over its C3. It is needed only if the laser is never off."),
    ce: z
      .number()
      .gt(0)
      .max(1)
      .default(1)
      .describe('The share of the soot that the laser meets, against that in its calibration.'),
  }).describe('Refractory black carbon in an SP-AMS. The set "laser" marks the laser-on runs.'),
  chamber: listOf(experiment).default([]).describe('The experiments in a chamber.'),
};
