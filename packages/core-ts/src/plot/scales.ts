/** From values to pixels, and the ticks that go with it. */
import { scaleLinear, scaleUtc } from 'd3-scale';
import { findTimeZone, type TimeZone, UTC } from '../base/time/time-zone.ts';
import type { Axis } from './figure.ts';

export type Range = [number, number];

export interface Scale {
  (value: number): number;
  invert(pixel: number): number;
  range: Range;
  log: boolean;
}

export interface Tick {
  at: number;
  label: string;
  /** A second line: the date, where it changes. */
  below?: string;
}

/** On a log scale, a value that is not above 0 has no place. */
export function makeScale(range: Range, [from, to]: Range, log: boolean): Scale {
  const [low, high] = log ? range.map(Math.log) : range;
  const slope = (to - from) / (high - low);
  const place = log
    ? (value: number): number => (value > 0 ? from + slope * (Math.log(value) - low) : Number.NaN)
    : (value: number): number => from + slope * (value - low);
  const invert = (pixel: number): number => {
    const value = low + (pixel - from) / slope;
    return log ? Math.exp(value) : value;
  };
  return Object.assign(place, { invert, range, log });
}

/** A smaller value or span is drawn as 0, since pixels per unit would overflow. */
export const TINIEST = 1e-280;

/** The lowest and highest of the values that an axis can show. */
export class Extent {
  low = Number.POSITIVE_INFINITY;
  high = Number.NEGATIVE_INFINITY;
  readonly #least: number;

  constructor(log: boolean) {
    this.#least = log ? TINIEST : Number.NEGATIVE_INFINITY;
  }

  add(value: number): void {
    if (!(value > this.#least && value < Number.POSITIVE_INFINITY)) return;
    if (value < this.low) this.low = value;
    if (value > this.high) this.high = value;
  }

  /** With this share of room at each end, except at a 0 that the values stand on. */
  range(room: number): Range {
    const { low, high } = this;
    if (this.#least > 0) {
      if (!(low <= high)) return [1, 10];
      const lowest = Math.max(low, high * 1e-12);
      const factor = high > lowest * (1 + 1e-9) ? (high / lowest) ** room : 2;
      return [lowest / factor, high * factor];
    }
    if (!(low <= high)) return [0, 1];
    if (high - low <= Math.max(1e-12 * Math.abs(high), TINIEST)) {
      const half =
        Math.abs(high) > 1e11 ? 60_000 : Math.abs(high) > 100 * TINIEST ? 0.05 * Math.abs(high) : 1;
      return [low - half, high + half];
    }
    return [low === 0 ? 0 : low - room * (high - low), high + room * (high - low)];
  }
}

const RAISED: Record<string, string> = Object.fromEntries(
  [...'-0123456789'].map((sign, at) => [sign, '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'[at]]),
);

export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return 'no value';
  const rounded = Number(value.toPrecision(digits));
  if (rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6))
    return String(rounded).replace('-', '−');
  const [mantissa, exponent] = rounded.toExponential().split(/e\+?/);
  return `${mantissa === '1' ? '' : `${mantissa.replace('-', '−')}×`}10${[...exponent].map((sign) => RAISED[sign]).join('')}`;
}

const zones = new Map<string, TimeZone>();

function zoneNamed(name = 'UTC'): TimeZone {
  const zone = zones.get(name) ?? findTimeZone(name) ?? UTC;
  zones.set(name, zone);
  return zone;
}

export function formatTime(timeMs: number, zone?: string): string {
  return new Date(1000 * Math.round(zoneNamed(zone).clockAt(timeMs) / 1000))
    .toISOString()
    .slice(0, 19)
    .replace('T', ' ');
}

export function formatOn(axis: Axis, value: number): string {
  if (axis.categories) return axis.categories[Math.round(value)] ?? '';
  return axis.scale === 'time'
    ? `${formatTime(value, axis.zone)} ${axis.zone ?? 'UTC'}`
    : formatNumber(value, 7);
}

export function axisTitle({ label, units, scale, zone = 'UTC', isNamedWhole }: Axis): string {
  const unit = scale === 'time' && !isNamedWhole ? zone : units;
  return unit ? `${label} (${unit})` : label;
}

/** They fall on round readings of the zone's clock. */
function timeTicks(range: Range, count: number, zone: TimeZone): Tick[] {
  const times = scaleUtc().domain(range.map(zone.clockAt)).ticks(count).map(Number);
  const stepMs = times.length > 1 ? times[1] - times[0] : range[1] - range[0];
  return times.map((at, index) => {
    const text = new Date(at).toISOString();
    const before = index > 0 ? new Date(times[index - 1]).toISOString() : '';
    const [label, rest] =
      stepMs >= 86_400_000
        ? [
            `${Number(text.slice(8, 10))} ${new Date(at).toUTCString().slice(8, 11)}`,
            text.slice(0, 4),
          ]
        : [text.slice(11, stepMs >= 60_000 ? 16 : stepMs >= 1000 ? 19 : 23), text.slice(0, 10)];
    return { at: zone.instantsOf(at)[0], label, below: before.startsWith(rest) ? undefined : rest };
  });
}

function logTicks([low, high]: Range, count: number): number[] {
  const first = Math.floor(Math.log10(low));
  const powers = Array.from(
    { length: Math.ceil(Math.log10(high)) - first + 1 },
    (_, step) => first + step,
  );
  const leading = (...digits: number[]): number[] =>
    powers
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((at) => at >= low && at <= high);
  const decades = leading(1);
  const finer = leading(1, 2, 5);
  const stride = Math.ceil(decades.length / (1.6 * count));
  if (stride > 1) return decades.filter((_, index) => index % stride === 0);
  return finer.length <= 1.5 * count || decades.length < 2 ? finer : decades;
}

/** About `count` of them. */
export function ticksOf(
  axis: Partial<Pick<Axis, 'label' | 'scale' | 'categories' | 'zone'>>,
  { range, log }: Scale,
  count: number,
  /** The names stand side by side, and not one above another. */
  staggers = false,
): Tick[] {
  if (axis.categories) {
    const shown = axis.categories
      .map((label, at) => ({ at, label }))
      .filter(({ at }) => at >= range[0] && at <= range[1]);
    // With no title under them, a few names too many take turns on two lines.
    if (staggers && axis.label === '' && shown.length > 1.5 * count && shown.length <= 3 * count)
      return shown.map(({ at, label }, index) =>
        index % 2 ? { at, label: '', below: label } : { at, label },
      );
    if (!staggers && shown.length <= 4 * count) return shown;
    return shown.filter((_, index) => index % Math.ceil(shown.length / (1.5 * count)) === 0);
  }
  if (axis.scale === 'time') return timeTicks(range, count, zoneNamed(axis.zone));
  const values =
    log && range[1] > 8 * range[0]
      ? logTicks(range, count)
      : scaleLinear().domain(range).ticks(count);
  return values.map((at) => ({ at, label: formatNumber(at, 10) }));
}
