import { type Frame, formatNumber, formatOn, type Reading } from '@ermine-ams/core/internal/plot';
import type { ReactNode } from 'react';
import { withError } from '../controls/DataTable.tsx';
import { labelOf } from '../view/headings.ts';

const MOST_LINES = 10;

const withUnits = (text: string, units?: string): string =>
  units && text !== 'no value' ? `${text} ${units}` : text;

/** A reading in words: where it is, and what it is. */
export function describe(
  { figure, layers }: Frame,
  reading: Reading,
): { place: string; value: string } {
  const { x, y, shade } = figure;
  const at =
    x.scale === 'time' || x.categories
      ? formatOn(x, reading.x)
      : `${x.label} ${withUnits(formatNumber(reading.x, x.label === 'm/z' ? 7 : 4), x.units)}`;
  if (shade && layers.some(({ kind }) => kind === 'image'))
    return {
      place: `${at}, ${y.label} ${withUnits(formatNumber(reading.y), y.units)}`,
      value: withUnits(formatNumber(reading.shade ?? Number.NaN), shade.units),
    };
  const more = [
    reading.label !== String(reading.x) && reading.label,
    x.scale !== 'time' &&
      reading.timeMs !== undefined &&
      formatOn({ label: '', scale: 'time' }, reading.timeMs),
    shade &&
      shade.scale !== 'time' &&
      reading.shade !== undefined &&
      `${shade.label} ${withUnits(formatNumber(reading.shade), shade.units)}`,
  ];
  return {
    place: [at, ...more.filter(Boolean)].join(', '),
    value: withUnits(withError(reading.y, reading.error), y.units),
  };
}

export function Readout({ frame, readings }: { frame: Frame; readings: Reading[] }): ReactNode {
  const [nearest] = readings;
  const left = nearest.at[0];
  const top = nearest.at[1] || frame.box.bottom;
  const side = left > frame.width / 2 ? { right: frame.width - left + 14 } : { left: left + 14 };
  const inOrder = frame.legend.map(({ name }) => name);
  const lines = readings
    .slice(0, MOST_LINES)
    .sort((a, b) => inOrder.indexOf(a.name) - inOrder.indexOf(b.name));
  return (
    <>
      <div
        className="cursor"
        style={{ left, top: frame.box.top, height: frame.box.bottom - frame.box.top }}
      />
      {top >= frame.box.top && top <= frame.box.bottom && (
        <div className="dot" style={{ left, top }} />
      )}
      <output className="readout" style={{ ...side, top: frame.box.top + 6 }}>
        <small>{describe(frame, nearest).place}</small>
        {lines.map((reading) => (
          <span key={reading.name} className={reading === nearest ? 'nearest' : undefined}>
            <span>
              <i style={{ background: reading.colour }} />
              {labelOf(reading.name)}
            </span>
            <span>{describe(frame, reading).value}</span>
          </span>
        ))}
      </output>
    </>
  );
}
