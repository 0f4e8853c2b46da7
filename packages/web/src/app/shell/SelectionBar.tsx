/** The runs and the averaging that every page shows. */
import type { ReactNode } from 'react';
import { ask } from '../api/client.ts';
import { RECIPE } from '../api/edits.ts';
import { useChosenRuns, useFile } from '../api/resources.ts';
import { Choice } from '../controls/Choice.tsx';
import { Menu } from '../controls/Menu.tsx';
import { countRuns, RunActions } from '../controls/RunActions.tsx';
import { RunsField } from '../pickers/PickedFields.tsx';
import { setParams, useParam } from '../view/url.ts';

export function SelectionBar(): ReactNode {
  const [runs] = useParam('runs');
  const [every, setEvery] = useParam('every');
  const { data: chosen, isLoading } = useChosenRuns(runs);
  const sets = Object.keys(useFile(RECIPE).data?.recipe?.sets ?? {});
  const select = async (text: string): Promise<void> => {
    if (text) await ask('selection', { body: { runs: text } });
    setParams({ runs: text, time: undefined });
  };
  return (
    <div className="selection">
      <RunsField
        label="Runs"
        value={runs ?? ''}
        placeholder="all, or 1001-1020 and not filter"
        suggestions={sets.flatMap((name) => [name, `not ${name}`])}
        onCommit={select}
      />
      {runs && (
        <button type="button" onClick={() => select('')}>
          All
        </button>
      )}
      {chosen && !isLoading && !runs && (
        <span className="caption">{countRuns(chosen.points.length)}</span>
      )}
      {chosen && !isLoading && runs && (
        <Menu text={countRuns(chosen.points.length)}>
          {(close) => (
            <div className="toolbar">
              <RunActions chosen={chosen} onDone={(barred) => (barred ? select('') : close())} />
            </div>
          )}
        </Menu>
      )}
      <Choice
        label="Average"
        value={every}
        options={[['', 'each run'], '5min', '15min', '30min', '1h', '3h', '24h']}
        onChange={setEvery}
      />
    </div>
  );
}
