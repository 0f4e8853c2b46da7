/** The way from raw files to a paper: each step with its state and what to do next. */
import type { ChecklistStep } from '@ermine-ams/core/internal';
import type { ReactNode } from 'react';
import { type Resource, useResource } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { NoticeText } from '../../notices/NoticeText.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { PLACES, type Place } from '../../view/places.ts';
import { useLinks } from '../../view/url.ts';

const STEPS: Record<ChecklistStep['name'], { title: string; action: string; place: Place }> = {
  files: { title: 'Raw files', action: 'Look at the files', place: PLACES.start },
  calibration: {
    title: 'm/z calibration',
    action: 'Look at the calibration',
    place: PLACES.calibration,
  },
  filter: { title: 'Filter periods', action: 'Mark the filter periods', place: PLACES.runs },
  air: { title: 'Air corrections', action: 'Fit the air corrections', place: PLACES.air },
  ie: { title: 'Ionisation efficiency', action: 'Give or calibrate the IE', place: PLACES.ie },
  ce: { title: 'Collection efficiency', action: 'Choose the CE', place: PLACES.ce },
  ions: { title: 'Ions', action: 'Look for missing ions', place: PLACES.ions },
  sources: { title: 'Sources', action: 'Find the factors', place: PLACES.sources },
  publish: { title: 'Publish', action: "Write the paper's folder", place: PLACES.publish },
};

const STATES: Record<ChecklistStep['state'], [text: string, look: string]> = {
  done: ['done', 'pass'],
  open: ['to do', 'open'],
  doubtful: ['look again', 'warn'],
  waiting: ['waiting', ''],
  unneeded: ['not needed', ''],
};

const useChecklist = (): Resource<{ steps: ChecklistStep[] }> => useResource('checklist');

const nextOf = (steps: ChecklistStep[] = []): ChecklistStep | undefined =>
  steps.find(({ state }) => state === 'open' || state === 'doubtful');

function ActionLink({ step, isNext }: { step: ChecklistStep; isNext: boolean }): ReactNode {
  const { action, place } = STEPS[step.name];
  const [title, page, params] = place;
  const isSettled = step.state === 'done' || step.state === 'unneeded';
  return (
    <a
      className={isSettled ? undefined : isNext ? 'button primary' : 'button'}
      href={useLinks()(page, params)}
    >
      {isSettled ? title : action}
    </a>
  );
}

/** One line for another page. */
export function NextStep(): ReactNode {
  const steps = useChecklist().data?.steps;
  const next = nextOf(steps);
  const link = useLinks();
  const left = steps?.filter(({ state }) => state !== 'done' && state !== 'unneeded').length;
  return (
    <div className="toolbar wide next-step">
      <a href={link('checklist')}>Checklist</a>
      {steps && (
        <span>
          {left === 0 ? 'Every step is done.' : `${left} of ${steps.length} steps are left. Next:`}
        </span>
      )}
      {next && <ActionLink step={next} isNext={false} />}
    </div>
  );
}

export function ChecklistPage(): ReactNode {
  const { data, problem, isLoading, retry } = useChecklist();
  const next = nextOf(data?.steps);
  return (
    <Card
      title="From raw files to a paper"
      caption="Take the steps in any order, and skip what you do not need. Nothing has to be done again after a change."
      isLoading={isLoading}
    >
      <Problem text={problem} retry={retry} />
      <table className="checks checklist">
        <tbody>
          {data?.steps.map((step) => (
            <tr key={step.name}>
              <td>
                <span className={`verdict ${STATES[step.state][1]}`}>{STATES[step.state][0]}</span>
              </td>
              <th scope="row">{STEPS[step.name].title}</th>
              <td>
                <NoticeText
                  notice={{
                    code: step.name,
                    severity: 'note',
                    text: step.finding,
                    cure: step.cure,
                  }}
                />
              </td>
              <td>
                {step.state !== 'waiting' && <ActionLink step={step} isNext={step === next} />}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
