import {
  binRange,
  decimal,
  names,
  onOrOff,
  path,
  type QueryOption,
  range,
  wholeNumber,
} from '../query-values.ts';

export const SIZE_OPTIONS = {
  /** The smallest and largest vacuum aerodynamic diameter, in nm. */
  dva: {
    title: 'Sizes (nm)',
    kind: range,
    about: 'vacuum aerodynamic diameters in nm',
    example: '100-300',
  },
  perDecade: {
    title: 'Bins in a decade',
    kind: decimal('n'),
    about: 'regrid sizes onto this many even bins in each decade',
    example: '20',
  },
  normalise: {
    title: 'Normalise to MS',
    kind: onOrOff,
    about: "scale each species' size distribution to its MS loading",
  },
  ptofBins: { kind: binRange, about: 'the PToF bins to sum, counted from 0', example: '70-79' },
  lessBins: {
    title: 'Background bins',
    kind: binRange,
    about: 'the PToF bins whose level is subtracted, in place of the DC markers',
    example: '120-129',
  },
  modes: {
    kind: wholeNumber,
    about: 'how many lognormal modes to fit (default: as the data call for)',
  },
  flightTimes: {
    title: 'Table of flight times',
    kind: path(),
    about: 'the table of diameters and flight times, for size-calibration',
  },
  classes: {
    kind: names,
    about: 'keep only single particles of these classes',
    example: 'prompt,delayed',
  },
  particle: { kind: wholeNumber, about: 'one single particle, by its number in its raw file' },
} satisfies Record<string, QueryOption>;
