import { type ReactNode, useEffect } from 'react';
import { ask } from '../api/client.ts';
import { serverState, useServerState } from '../api/server-state.ts';
import { useAction } from '../api/use-action.ts';
import { Problem } from '../notices/Problem.tsx';

type Way = 'undo' | 'redo';

const isTyping = ({ target }: KeyboardEvent): boolean =>
  target instanceof Element && target.matches('input:not([type=checkbox]), textarea, .code-editor');

export function UndoButtons(): ReactNode {
  const labels = {
    undo: useServerState(({ undo }) => undo?.label),
    redo: useServerState(({ redo }) => redo?.label),
  };
  const action = useAction('Undo');
  const take = (way: Way): void => {
    if (action.isBusy) return;
    action.run(async () => {
      // Only now is a setting saved whose typing the click has ended.
      const step = serverState.get()?.[way];
      if (step) await ask(way, { body: { id: step.id } });
    });
  };
  useEffect(() => {
    const listen = (event: KeyboardEvent): void => {
      if (!(event.ctrlKey || event.metaKey) || !/^[zy]$/i.test(event.key) || isTyping(event))
        return;
      event.preventDefault();
      take(event.shiftKey || event.key === 'y' ? 'redo' : 'undo');
    };
    addEventListener('keydown', listen);
    return () => removeEventListener('keydown', listen);
  });
  return (
    <div className="undo">
      {(['undo', 'redo'] as const).map((way) => (
        <button
          type="button"
          key={way}
          disabled={!labels[way]}
          title={labels[way] && `${way}: ${labels[way]}`}
          onClick={() => take(way)}
        >
          {way === 'undo' ? 'Undo' : 'Redo'}
        </button>
      ))}
      {action.problem && (
        <div className="popup">
          <Problem text={action.problem} />
          <button type="button" onClick={action.clear}>
            Close
          </button>
        </div>
      )}
    </div>
  );
}
