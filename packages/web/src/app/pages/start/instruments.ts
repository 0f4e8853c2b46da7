/** Tells instruments apart by what their files say, since one project holds one instrument. */
import type { Inspection } from '@ermine-ams/core';

/** V and W are modes of one instrument. A quantity that a file does not give tells nothing. */
function traitsOf({ format, modes, origins }: Inspection): (string | undefined)[] {
  const logged = (quantity: string): string | undefined => {
    const { value, units } = origins.find((origin) => origin.quantity === quantity) ?? {};
    return value === undefined ? undefined : `${value} ${units}`.trim();
  };
  const interval = logged('samplingInterval');
  const polarity = logged('polarity');
  return [
    `${format} files`,
    modes.includes('C')
      ? 'C-ToF'
      : modes.some((mode) => 'VW'.includes(mode))
        ? 'HR-ToF'
        : undefined,
    interval && `a sample every ${interval}`,
    polarity && `${polarity} ions`,
  ];
}

/** Says how the files differ, if they seem to come from several instruments. */
export function mixOf(files: Inspection[]): string | undefined {
  const all = files.map(traitsOf);
  const differing = (all[0] ?? [])
    .map((_, at) => [...new Set(all.flatMap((traits) => traits[at] ?? []))])
    .find((values) => values.length > 1);
  return differing?.join(', and ');
}
