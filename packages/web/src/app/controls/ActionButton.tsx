import type { ComponentProps, ReactNode } from 'react';
import { useAction } from '../api/use-action.ts';
import { Problem } from '../notices/Problem.tsx';

interface Props
  extends Pick<ComponentProps<'button'>, 'disabled' | 'tabIndex' | 'onKeyDown' | 'children'> {
  /** If it rejects, the reason stands beside the button. */
  onClick(): Promise<unknown>;
  primary?: boolean;
  /** For a button whose text does not say what it acts on. */
  label?: string;
}

export function ActionButton({ onClick, primary, label, children, ...button }: Props): ReactNode {
  const action = useAction(label ?? [children].flat().join(''));
  return (
    <>
      <button
        type="button"
        className={primary ? 'primary' : undefined}
        aria-label={label}
        aria-busy={action.isBusy}
        {...button}
        // After a removal, the second click of a double one would land on the next row.
        onClick={({ detail }) => action.isBusy || detail > 1 || action.run(onClick)}
      >
        {children}
      </button>
      <Problem text={action.problem} />
    </>
  );
}
