import { type ReactNode, useState } from 'react';
import { useServerState } from '../api/server-state.ts';
import { commandLine } from '../view/command-line.ts';

interface Props {
  words: string[];
  options?: object;
}

/** A command on this project, to copy. */
export function Command({ words, options }: Props): ReactNode {
  const text = commandLine(
    words,
    useServerState(({ folder }) => folder),
    options,
  );
  const [copied, setCopied] = useState<string>();
  return (
    <div className="command">
      <code>{text}</code>
      {navigator.clipboard && (
        <button
          type="button"
          onClick={() =>
            navigator.clipboard.writeText(text).then(
              () => setCopied(text),
              () => {},
            )
          }
        >
          {copied === text ? 'Copied' : 'Copy'}
        </button>
      )}
    </div>
  );
}

/** The same, out of the way until it is asked for. */
export function FoldedCommand(props: Props): ReactNode {
  return (
    <details className="folded-command">
      <summary>The same as a command</summary>
      <Command {...props} />
    </details>
  );
}
