/** Which bufs are of sample and which of filtered air, by the logged state of a valve. */

import { ErmineError } from '../../../base/messages/ermine-error.ts';
import { type Notice, warning } from '../../../base/messages/notice.ts';
import { count, didYouMean } from '../../../base/messages/phrases.ts';
import { quantile } from '../../../base/numerics/statistics.ts';
import type { Beam } from '../../../science/runs/raw-file.ts';
import { namesAlike } from '../../tables/csv/read.ts';

export interface ValveSettings {
  log: string;
  sample: number;
  filter: number;
}

type Logs = Map<string, Float64Array>;

/** A state is one of the two if it is within this share of the way between them. */
const NEAR = 0.02;

/** By row. It is undefined where the state is neither, as in a buf during which the valve switches. */
export function valveBeams(
  logs: Logs,
  { log, sample, filter }: ValveSettings,
): (Beam | undefined)[] {
  const states = logs.get(namesAlike([...logs.keys()], log)[0]);
  if (states === undefined)
    throw new ErmineError(
      `it logs no "${log}", which the recipe's tofwerk.valve names.${didYouMean(log, logs.keys())} Correct that setting`,
    );
  const isAt = (state: number, value: number): boolean =>
    Math.abs(state - value) <= NEAR * Math.abs(sample - filter);
  return Array.from(states, (state) => {
    if (isAt(state, sample)) return 'open';
    return isAt(state, filter) ? 'closed' : undefined;
  });
}

/** `dropped` of a file's `rows` are neither sample nor filter. A few are what any valve leaves. */
export function valveWarnings(dropped: number, rows: number): Notice[] {
  if (2 * dropped <= rows) return [];
  return [
    warning(
      'valve-in-neither-state',
      `In ${count(dropped, 'buf')} of ${rows}, the valve is in neither state, so they are left out. Check tofwerk.valve in ermine.yaml.`,
    ),
  ];
}

/** A valve that has moved less often, or that spends less of its time in either state, has no cycle. */
const LEAST_SWITCHES = 3;
const LEAST_SHARE = 0.15;

/** A log that is named like a valve, and that goes to and fro between two states. */
export function valveProposals(logs: Logs): Notice[] {
  for (const [log, states] of logs) {
    if (!/valve|filter/i.test(log)) continue;
    const [low, high] = [quantile(states, 0), quantile(states, 1)];
    const resting = states.filter((state) => state === low || state === high);
    const switches = resting.filter((state, at) => at > 0 && state !== resting[at - 1]).length;
    const isUsual = (value: number): boolean =>
      resting.filter((state) => state === value).length >= LEAST_SHARE * states.length;
    if (switches < LEAST_SWITCHES || !isUsual(low) || !isUsual(high)) continue;
    const cure = {
      when: `If it is an ACSM's, and ${high} is the filter`,
      set: { instrument: 'acsm', 'tofwerk.valve': { log, sample: low, filter: high } },
    };
    const text = `Its log "${log}" switches between ${low} and ${high}, as a filter valve does.`;
    return [warning('seems-valve', text, { cure })];
  }
  return [];
}
