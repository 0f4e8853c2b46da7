import { expect, test } from 'vitest';
import { progressLine } from './progress-bar.ts';

const fitting = (done: number, elapsedMs: number): string =>
  progressLine({ stage: 'fitting', done, total: 400 }, elapsedMs);

test.each([
  [10_000, '30 s'],
  [200_000, '10 min'],
  [3_000_000, '2.5 h'],
])('a quarter done after %i ms leaves %s', (elapsedMs, left) => {
  expect(fitting(100, elapsedMs)).toContain(`100/400 runs, ${left} left`);
});

test('the bar is filled by the share that is done', () => {
  const [, filled, empty] = /\[(#+)(-+)\]/.exec(fitting(100, 1000)) ?? [];
  expect(empty.length).toBe(3 * filled.length);
});

test('no time left is given before the first run or after the last', () => {
  expect(fitting(0, 1000)).toMatch(/0\/400 runs$/);
  expect(fitting(400, 1000)).toMatch(/400\/400 runs$/);
});
