/** One nominal mass at a time. The arrow keys step through masses and runs. */

import type { FitRequest } from '@ermine-ams/core/internal';
import { firstAtLeast, formatTime } from '@ermine-ams/core/internal/plot';
import { type ReactNode, useEffect, useMemo } from 'react';
import { ask } from '../../api/client.ts';
import { useResource, useRunList } from '../../api/resources.ts';
import { Choice, Toggle } from '../../controls/Choice.tsx';
import { Field } from '../../controls/Field.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { FigureCard } from '../../plot/FigureCard.tsx';
import { setParams, useParam } from '../../view/url.ts';
import { editIon, IonList } from './IonList.tsx';
import { IonSearch } from './IonSearch.tsx';
import { addressOfRun, useAddressedPoint } from './run-address.ts';
import { Suggestions } from './Suggestions.tsx';
import { useFit, useSpreadPoints } from './use-fit.ts';

const massOfIon = async (name: string): Promise<number> =>
  Math.floor((await ask<{ mz: number }>(`ions/${encodeURIComponent(name)}`)).mz + 0.4);

function useArrowKeys(steps: Record<string, () => void>): void {
  useEffect(() => {
    const listen = (event: KeyboardEvent): void => {
      const isTaken =
        event.target instanceof Element &&
        event.target.matches('input:not([type=checkbox]), textarea, select');
      if (
        isTaken ||
        event.altKey ||
        event.ctrlKey ||
        event.metaKey ||
        !Object.hasOwn(steps, event.key)
      )
        return;
      event.preventDefault();
      steps[event.key]();
    };
    addEventListener('keydown', listen);
    return () => removeEventListener('keydown', listen);
  });
}

function Stepper({
  what,
  onStep,
  children,
}: {
  what: string;
  onStep(way: number): void;
  children: ReactNode;
}): ReactNode {
  return (
    <span className="stepper">
      {children}
      {[-1, 1].map((way) => (
        <button
          type="button"
          key={way}
          aria-label={`The ${what} ${way < 0 ? 'before' : 'after'}`}
          onClick={() => onStep(way)}
        >
          {way < 0 ? '‹' : '›'}
        </button>
      ))}
    </span>
  );
}

export function MassFit(): ReactNode {
  const [runs] = useParam('runs');
  const [askedMass] = useParam('mass');
  const [askedRun] = useParam('run');
  const [mean] = useParam('mean');
  const [spectrum] = useParam('spectrum') as [FitRequest['spectrum'], unknown];
  const list = useRunList();
  const { all = [], points: spread, problem } = useSpreadPoints(runs);
  const addressed = useAddressedPoint(list);
  const needsStart = !askedMass || (addressed === undefined && !mean);
  const start = useResource<{ point: number; mass: number }>(needsStart ? 'fit/start' : undefined, {
    runs,
  });
  const mass = Math.round(Number(askedMass)) || (start.data?.mass ?? 0);
  const point = addressed ?? start.data?.point ?? -1;
  const showRun = (next: number): void =>
    list && setParams({ ...addressOfRun(list, next), mass, mean: undefined });
  const lostRun = list && addressed === -1 && !mean && `There is no run ${askedRun}.`;
  const { data, query, ...resource } = useFit(
    mass,
    mean ? spread : point < 0 ? undefined : [point],
    spectrum,
  );
  const showMass = (next: number): void =>
    setParams({ mass: next, ...(list && point >= 0 && addressOfRun(list, point)) });
  const stepMass = (way: number): void => showMass(Math.max(mass + way, 1));
  const stepRun = (way: number): void => {
    const next = all[way > 0 ? firstAtLeast(all, point + 1) : firstAtLeast(all, point) - 1];
    showRun(point < 0 ? all[0] : mean ? point : (next ?? point));
  };
  useArrowKeys({
    ArrowLeft: () => stepMass(-1),
    ArrowRight: () => stepMass(1),
    ArrowUp: () => stepRun(-1),
    ArrowDown: () => stepRun(1),
  });
  const goToMass = async (text: string): Promise<void> =>
    showMass(Math.round(Number(text)) || (await massOfIon(text)));
  const goToRun = (text: string): void => {
    const found = list?.numbers.indexOf(Number(text)) ?? -1;
    if (found < 0)
      throw new Error(
        `There is no run ${text}. They go from ${list?.numbers[0]} to ${list?.numbers.at(-1)}.`,
      );
    showRun(found);
  };
  const add = async (name: string): Promise<void> => {
    await editIon('add', name);
    showMass(await massOfIon(name));
  };
  const sampled =
    mean && spread && spread.length < all.length ? `, evenly spread over ${all.length}` : '';
  const fit = useMemo(
    () => data && { ...data.fit, caption: data.fit.caption + sampled },
    [data, sampled],
  );
  const isOpenOnly =
    spectrum === undefined && !resource.isLoading && data?.fit.caption?.startsWith('Open,');
  const failure = problem ?? start.problem ?? (lostRun || undefined);
  const isLoading = resource.isLoading && !failure;
  const shown = { ...resource, isLoading, query, xId: `mass${mass}`, leavesArrows: true };
  const ofRuns = query.runs && { runs: `(${query.runs}) and (all or blacklist)`, spectrum };
  return (
    <>
      <div className="toolbar">
        <Stepper what="mass" onStep={stepMass}>
          <Field
            layout="inline"
            label="m/z or ion"
            size={7}
            value={String(mass || '')}
            onCommit={goToMass}
          />
        </Stepper>
        <Stepper what="run" onStep={stepRun}>
          <Field
            layout="inline"
            label="Run"
            size={7}
            value={mean ? '' : String(list?.numbers[point] ?? '')}
            onCommit={goToRun}
          />
        </Stepper>
        {!mean && list?.times[point] && (
          <span className="caption">{formatTime(list.times[point])} UTC</span>
        )}
        {!mean && point >= 0 && all.length > 0 && all[firstAtLeast(all, point)] !== point && (
          <b className="warned">Blacklisted, or not selected</b>
        )}
        <Toggle
          label="Mean of the selection"
          value={Boolean(mean)}
          onChange={(on) => setParams({ mean: on ? 'yes' : undefined })}
        />
        <Choice
          label="Spectrum"
          value={spectrum}
          options={[['', isOpenOnly ? 'open (none is closed)' : 'open − closed'], 'open', 'closed']}
          onChange={(own) => setParams({ spectrum: own })}
        />
      </div>
      <Problem text={failure} />
      <div className="beside wider">
        <div className="rows">
          <FigureCard
            {...shown}
            name="fit"
            id={`fit${mass}`}
            title="Fit"
            figure={fit}
            notes={data}
            height={340}
          />
          {!resource.problem && (
            <FigureCard
              {...shown}
              name="residual"
              id={`residual${mass}`}
              title="Residual"
              figure={data?.residual}
              height={160}
            />
          )}
        </div>
        <div className="rows">
          <IonList
            mass={data?.mass ?? mass}
            ions={data?.ions ?? []}
            query={(data && ofRuns) || undefined}
            onAdd={add}
          />
          <Suggestions mass={mass} onAdd={add} />
          {mass > 0 && (
            <IonSearch mass={mass} fitted={data?.ions.map(({ name }) => name) ?? []} onAdd={add} />
          )}
          <p className="caption">
            The keys ← → step through masses, and ↑ ↓ through the selected runs.
          </p>
        </div>
      </div>
    </>
  );
}
