import { Component, type ReactNode, useEffect, useState } from 'react';
import { connectionProblem, serverState, useServerState } from '../api/server-state.ts';
import { useStore } from '../api/store.ts';
import { Problem } from '../notices/Problem.tsx';
import { TracePanel } from '../trace/TracePanel.tsx';
import { chooseTheme, useTheme } from '../view/theme.ts';
import { useLinks, usePage } from '../view/url.ts';
import { Activity } from './Activity.tsx';
import { DroppedTable } from './DroppedTable.tsx';
import { PAGES } from './pages.ts';
import { SelectionBar } from './SelectionBar.tsx';
import { UndoButtons } from './UndoButtons.tsx';
import { Unsaved } from './Unsaved.tsx';

/** A fault in one page leaves the others within reach. */
class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? (
      <Problem text={`This is a fault in ermine. Please report it: ${error.message}`} />
    ) : (
      this.props.children
    );
  }
}

function Project({ problem }: { problem?: string }): ReactNode {
  const asked = usePage();
  const link = useLinks();
  const theme = useTheme();
  const isProject = useServerState((state) => state.isProject);
  const hasRaw = useServerState((state) => state.hasRaw);
  const folder = useServerState((state) => state.folder);
  const [home] = useState(hasRaw ? 'overview' : 'start');
  const page = PAGES.flat().find((known) => known.name === (asked || home)) ?? PAGES[0][0];
  const name = folder.split(/[\\/]/).at(-1);
  const works = hasRaw || page.standsAlone || (isProject && page.servesReactor);
  const alerts = useServerState((state) => state.alerts.join('\n'));
  useEffect(() => {
    document.title = `${page.title} · ${name} · ermine`;
  }, [page, name]);
  return (
    <>
      <nav className="side" aria-label="Pages">
        <p className="brand" title={folder}>
          ermine <small>{name}</small>
        </p>
        {PAGES.map((group) => (
          <ul key={group[0].name}>
            {group.map((own) => (
              <li key={own.name}>
                <a href={link(own.name)} aria-current={own === page ? 'page' : undefined}>
                  {own.title}
                </a>
              </li>
            ))}
          </ul>
        ))}
        <Activity />
        <button type="button" onClick={() => chooseTheme(theme === 'dark' ? 'light' : 'dark')}>
          {theme === 'dark' ? 'Light theme' : 'Dark theme'}
        </button>
      </nav>
      <header className="top">
        <h1>{page.title}</h1>
        {hasRaw && !page.standsAlone && !page.hasOwnRuns && <SelectionBar />}
        <UndoButtons />
      </header>
      <main>
        <Problem text={problem} />
        <Problem text={alerts} />
        <Unsaved />
        <DroppedTable />
        <Boundary key={page.name}>
          {works ? (
            <page.Content />
          ) : (
            <p>
              There are no raw files yet. <a href={link('start')}>Choose some, or the demo</a>.
            </p>
          )}
          <TracePanel />
        </Boundary>
      </main>
    </>
  );
}

export function App(): ReactNode {
  const isKnown = useStore(serverState, Boolean);
  const problem = useStore(connectionProblem, (own) => own);
  return isKnown ? <Project problem={problem} /> : <Problem text={problem} />;
}
