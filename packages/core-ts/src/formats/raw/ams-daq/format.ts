/** The files of the AMS data acquisition software: `*_m.hdf` and `*_p.hdf`. */
import type { ZodType } from 'zod';
import type { RawFormat, SettingTools } from '../raw-format.ts';
import {
  type LayoutOverrides,
  QUANTITIES,
  type QuantityName,
  SIZE_DATASETS,
  type SizeDataset,
} from './layout.ts';

function settings({ z, section }: SettingTools): ZodType<LayoutOverrides> {
  const column = z.strictObject({
    dataset: z.string().optional(),
    description: z.string().optional(),
    column: z.int().min(0).optional(),
    factor: z.number().optional(),
    offset: z.number().optional(),
  });
  const override = z
    .union([z.number(), column], {
      error: 'expected a number, or { dataset, description, column, factor, offset }',
    })
    .optional();
  const overrides = Object.fromEntries(
    Object.entries(QUANTITIES).map(([name, { descriptions, units }]) => [
      name,
      override.meta({
        description: `${descriptions[0]}${units ? ` (${units})` : ''}.`,
        unit: units,
      }),
    ]),
  ) as Record<QuantityName, typeof override>;

  const dataset = z.string().optional();
  const sizeDatasets = Object.fromEntries(
    Object.entries(SIZE_DATASETS).map(([key, { names, axes }]) => [
      key,
      dataset.describe(`The dataset of ${axes.join(' × ')} that is usually named ${names[0]}.`),
    ]),
  ) as Record<SizeDataset, typeof dataset>;

  return section({
    openSpectra: z.string().optional().describe('The dataset of open spectra.'),
    closedSpectra: z.string().optional().describe('The dataset of closed spectra.'),
    ...sizeDatasets,
    ...overrides,
    singleIon: z
      .union([z.number(), z.string().refine((name) => Number.isNaN(Number(name))), column], {
        error:
          'expected a number, the name of a series, or { dataset, description, column, factor, offset }',
      })
      .optional()
      .describe('SingleIonStrength (bits·ns). It may also be the name of an outside series.'),
  }).describe(
    'Where AMS DAQ files keep each quantity: a constant, or { dataset, description, column, factor, offset }.',
  );
}

/** Its datasets go by many names, so it has no sure sign, and takes the files that are left. */
export const AMS_DAQ: RawFormat<LayoutOverrides> = {
  settings,
  async open(file, layout) {
    const { AmsDaqFile } = await import('./ams-daq-file.ts');
    return new AmsDaqFile(file, layout);
  },
};
