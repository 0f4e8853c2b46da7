/** The checks, each linked to the plot that explains it. */

import type { ReactNode } from 'react';
import { useTable } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { recordsOf } from '../../controls/DataTable.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Said } from '../../notices/Said.tsx';
import { headingOf } from '../../view/headings.ts';
import { PLACES, type Place } from '../../view/places.ts';
import { useLinks, useParam } from '../../view/url.ts';

interface Finding {
  check: string;
  verdict: string;
  finding: string;
  cure: string;
}

const titled = (title: string, [, page, params]: Place): Place => [title, page, params];

/** Each check's title, and the plot that explains it. */
const CHECKS: Record<string, Place> = {
  calibration: titled('m/z calibration', PLACES.calibration),
  airbeam: titled('Airbeam', PLACES.airbeam),
  flow: titled('Flow', PLACES.airbeam),
  'single-ion': ['Single-ion area', 'runs', { parameter: 'SingleIon' }],
  saturation: ['Saturation', 'fit', { mass: 28, spectrum: 'open' }],
  filter: titled('Filter periods', PLACES.air),
  'org29-org43': titled('Org 29 against Org 43', PLACES.air),
  ammonium: titled('Ammonium balance', PLACES.ce),
  'hr-sum': titled('Ions against sticks', PLACES.compare),
  'hr-species': titled('HR against unit mass', PLACES.compare),
  residuals: titled('Residuals', PLACES.fit),
  claims: titled('Unclaimed ions', PLACES.compare),
  faults: titled('Faulty runs', PLACES.calibration),
  tuning: titled('Tuning', PLACES.shape),
};
const ORDER = ['fail', 'warn', 'skipped', 'pass'];

export function Checks(): ReactNode {
  const { data, problem, isLoading, retry } = useTable('checks', { runs: useParam('runs')[0] });
  const link = useLinks();
  const findings = recordsOf<Finding>(data).sort(
    (a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict),
  );
  const counts = ORDER.flatMap((verdict) => {
    const size = findings.filter((own) => own.verdict === verdict).length;
    return size > 0 ? `${size} ${verdict}` : [];
  });
  const href = ({ check, finding }: Finding): string => {
    const [, page, params] = CHECKS[check] ?? ['', 'overview'];
    return link(page, {
      ...params,
      ...(check === 'residuals' && { mass: /m\/z (\d+)/.exec(finding)?.[1] }),
    });
  };
  return (
    <Card wide title="Checks" caption={counts.join(', ')} isLoading={isLoading}>
      <Problem text={problem} retry={retry} />
      <table className="checks">
        <tbody>
          {findings.map((own) => (
            <tr key={own.check}>
              <td>
                <span className={`verdict ${own.verdict}`}>{own.verdict}</span>
              </td>
              <th scope="row">
                <a href={href(own)}>{CHECKS[own.check]?.[0] ?? headingOf(own.check)}</a>
              </th>
              <td>
                <Said text={own.finding} />{' '}
                <b>
                  <Said text={own.cure} />
                </b>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
