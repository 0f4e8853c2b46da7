/** Every product. The command line and the library both come through here. */
import { ErmineError } from '../messages/ermine-error.ts';
import { didYouMean } from '../messages/phrases.ts';
import type { Table, TableBody } from '../table/table.ts';
import { VERSION } from '../version.ts';
import { calibrantsProduct, calibrationProduct, shapeProduct, widthProduct } from './products/calibration.ts';
import { runsProduct } from './products/runs.ts';
import { freedProduct, hrProduct, umrProduct } from './products/sticks.ts';
import type { Query } from './query.ts';
import { SPECTRUM_TYPES } from './stages/spectrum-types.ts';
import type { Workspace } from './workspace.ts';

interface Product {
  about: string;
  /** The parts of a query that it reads. */
  options: (keyof Query)[];
  compute(workspace: Workspace, query: Query): Promise<TableBody>;
}

const SERIES: (keyof Query)[] = ['runs', 'every', 'intervals'];
const SIGNAL: (keyof Query)[] = [...SERIES, 'units', 'spectrum', 'errors'];

export const CATALOGUE: Record<string, Product> = {
  runs: { about: "Each run's file, mode, times spent and flags", options: ['runs'], compute: runsProduct },
  calibration: { about: "Each run's m/z calibration", options: [...SERIES, 'spectrum'], compute: calibrationProduct },
  calibrants: {
    about: 'How far each calibration ion lies from its m/z',
    options: [...SERIES, 'spectrum'],
    compute: calibrantsProduct,
  },
  width: { about: 'Peak width and resolution against m/z', options: ['runs'], compute: widthProduct },
  shape: { about: 'The peak shape', options: ['runs'], compute: shapeProduct },
  umr: { about: 'Unit-mass sticks', options: SIGNAL, compute: umrProduct },
  hr: { about: 'Fitted ions', options: SIGNAL, compute: hrProduct },
  freed: { about: 'The position and width of freed ions', options: [...SERIES, 'spectrum'], compute: freedProduct },
};

const CHOICES: Partial<Record<keyof Query, readonly unknown[]>> = { units: ['hz', 'ugm3'], spectrum: SPECTRUM_TYPES };

export function findProduct(name: string, query: Query): Product {
  const names = Object.keys(CATALOGUE);
  if (!names.includes(name))
    throw new ErmineError(
      `There is no product "${name}".${didYouMean(name, names)} The products are ${names.join(', ')}.`,
      { usage: true },
    );
  const product = CATALOGUE[name];
  for (const [option, value] of Object.entries(query) as [keyof Query, unknown][]) {
    if (value === undefined || value === false) continue;
    if (!product.options.includes(option)) {
      throw new ErmineError(
        `The product "${name}" has no option "${option}". It takes ${product.options.join(', ') || 'none'}.`,
        { usage: true },
      );
    }
    if (CHOICES[option]?.includes(value) === false)
      throw new ErmineError(`"${option}" is one of ${CHOICES[option].join(', ')}, not "${value}".`, { usage: true });
  }
  return product;
}

export async function computeProduct(workspace: Workspace, name: string, query: Query): Promise<Table> {
  const body = await findProduct(name, query).compute(workspace, query);
  const warnings = [...workspace.warnings];
  const provenance = { software: `ermine ${VERSION}`, product: name, query, settings: workspace.recipe };
  return { name, ...body, warnings, skipped: workspace.skipped, provenance };
}
