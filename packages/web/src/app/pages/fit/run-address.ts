/** A run in the page's address, by its number. Its place in time order would change with new files. */
import type { RunList } from '@ermine-ams/core/internal';
import { type Params, useParam } from '../../view/url.ts';

/** Where run numbers repeat, its end tells it from the others. */
export function addressOfRun({ numbers, times }: RunList, point: number): Params {
  const run = numbers[point];
  const isRepeated = numbers.indexOf(run) !== numbers.lastIndexOf(run);
  return {
    run,
    ending: isRepeated ? new Date(times[point]).toISOString() : undefined,
    point: undefined,
  };
}

/** The place of the address's run in the list, which is -1 if it is not there. Undefined if it names none. */
export function useAddressedPoint(list: RunList | undefined): number | undefined {
  const [run] = useParam('run');
  const [ending] = useParam('ending');
  // Addresses that were kept may give the place itself.
  const [point] = useParam('point');
  if (run === undefined) return /^\d+$/.test(point ?? '') ? Number(point) : undefined;
  const isNamed = (number: number, at: number): boolean =>
    number === Number(run) &&
    (!ending || Math.abs(Number(list?.times[at]) - Date.parse(ending)) < 1);
  return list?.numbers.findIndex(isNamed) ?? -1;
}
