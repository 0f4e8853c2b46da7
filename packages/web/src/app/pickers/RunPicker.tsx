/** Chooses runs without their language: a set, the page's selection, or a stretch of time. */
import { formatTime } from '@ermine-ams/core/internal/plot';
import { type ReactNode, useState } from 'react';
import { RECIPE } from '../api/edits.ts';
import { useFile, useRunList } from '../api/resources.ts';
import { Menu } from '../controls/Menu.tsx';
import { countRuns } from '../controls/RunActions.tsx';
import { useParam } from '../view/url.ts';

type Pick = (runs: string) => void;

function Stretch({ onPick }: { onPick: Pick }): ReactNode {
  const list = useRunList();
  const [ends, setEnds] = useState([0, Number.POSITIVE_INFINITY]);
  if (!list) return null;
  const most = list.numbers.length - 1;
  const points = ends.map((end) => Math.min(end, most));
  const [first, last] = points.toSorted((a, b) => a - b);
  const { numbers, times } = list;
  const isBetween = (number: number): boolean =>
    number >= numbers[first] && number <= numbers[last];
  // Where run numbers repeat or fall, only times name these runs.
  const byNumbers = numbers.every(
    (number, at) => isBetween(number) === (at >= first && at <= last),
  );
  const iso = (timeMs: number): string => new Date(timeMs).toISOString();
  const runs = byNumbers
    ? [...new Set([numbers[first], numbers[last]])].join('-')
    : `${iso(times[first] - 1)}..${iso(times[last] + 1)}`;
  return (
    <>
      {['From', 'To'].map((label, end) => (
        <label key={label} className="field stacked">
          {`${label} run ${numbers[points[end]]}, ending ${formatTime(times[points[end]])} UTC`}
          <input
            type="range"
            max={most}
            value={points[end]}
            onChange={({ target }) => setEnds(ends.with(end, Number(target.value)))}
          />
        </label>
      ))}
      <p>
        <button type="button" className="primary" onClick={() => onPick(runs)}>
          Take {countRuns(last - first + 1)}
        </button>
      </p>
    </>
  );
}

function Choices({ onPick }: { onPick: Pick }): ReactNode {
  const [selected] = useParam('runs');
  const sets = Object.keys(useFile(RECIPE).data?.recipe?.sets ?? {});
  const choices = [
    ...(selected ? [[selected, 'the selected runs']] : []),
    ['allAmbient', 'ambient runs'],
    ...sets.map((name) => [name, name]),
  ];
  return (
    <>
      <div className="toolbar">
        {choices.map(([runs, text]) => (
          <button type="button" key={text} onClick={() => onPick(runs)}>
            {text}
          </button>
        ))}
      </div>
      <Stretch onPick={onPick} />
    </>
  );
}

export function RunPicker({ label, onPick }: { label: string; onPick: Pick }): ReactNode {
  return (
    <Menu text="Pick" label={`Pick runs for ${label}`}>
      {(close) => (
        <Choices
          onPick={(runs) => {
            close();
            onPick(runs);
          }}
        />
      )}
    </Menu>
  );
}
