/** The checks pass on a sound campaign, and each finds the fault that is planted for it. */
import type { Project } from '@ermine-ams/core';
import { describe, expect, test } from 'vitest';
import type { CampaignOptions, RunPlan } from '../packages/core-ts/dist/simulate/campaign.js';
import { ermine } from './support/command.ts';
import { edited, expectNear, FEW_IONS, SHORT_V } from './support/edited.ts';
import { once } from './support/once.ts';
import { simulatedProject } from './support/simulated.ts';
import { textsOf, valuesOf } from './support/tables.ts';

const CHECKS = [
  'calibration',
  'airbeam',
  'flow',
  'single-ion',
  'saturation',
  'filter',
  'org29-org43',
  'ammonium',
];

/** Three filter runs, and then more and more of one aerosol. */
async function campaign(
  fault?: (plan: RunPlan, at: number) => unknown,
  options: CampaignOptions = {},
  ions?: string,
): Promise<Project> {
  const edit = (plan: RunPlan, at: number): void => {
    const level = Math.max(at - 2, 0);
    plan.loadings = { OOA: 2 * level, NO3: 0.62 * level, SO4: 0.96 * level, NH4: 0.54 * level };
    fault?.(plan, at);
  };
  return (
    await simulatedProject(
      { runs: 8, optics: [SHORT_V], edit, ...options },
      { ions, set: { 'sets.filter': '101-103' } },
    )
  ).project;
}

async function findings(project: Project): Promise<Record<string, Record<string, string>>> {
  const table = await project.table('checks');
  const row = (at: number) =>
    Object.fromEntries(
      ['verdict', 'figure', 'finding', 'cure'].map((name) => [name, textsOf(table, name)[at]]),
    );
  return Object.fromEntries(textsOf(table, 'check').map((check, at) => [check, row(at)]));
}

const sound = once(() => campaign());
const soundFindings = once(async () => findings(await sound()));
const tripped = { verdict: expect.stringMatching(/warn|fail/), cure: expect.stringMatching(/\w/) };

test.each(CHECKS)('a sound campaign passes the %s check', async (check) => {
  const all = await soundFindings();
  expect(all[check].verdict, all[check].finding).toBe('pass');
  expect(Number(all[check].figure)).not.toBeNaN();
});

describe('a campaign with many faults', () => {
  const faulty = once(async () =>
    findings(
      await campaign(
        (plan, at) => {
          if (at === 4)
            plan.calibration = { ...plan.calibration, slope: plan.calibration.slope * 1.0002 };
          if (at === 5) plan.sensitivity = 0.35;
          if (at === 7) plan.flowCm3PerS = 1;
          plan.logged = {
            SingleIonStrength: 7.5,
            AirBeamReference: 4e5,
            IonizationEfficiency: 2.4e-7,
          };
          plan.loadings.NH4 = 1.6 * (plan.loadings.NH4 ?? 0);
          plan.gas = { ...plan.gas, j15NN: 1800 };
        },
        {},
        FEW_IONS,
      ),
    ),
  );

  test.each([
    ['calibration', 'a jump of 400 ppm', 400],
    ['airbeam', 'a dip to 35%', 65],
    ['flow', 'a clogged orifice', 23],
    ['single-ion', 'an area logged at half its size', 2],
    ['ammonium', 'an RIE that is off by 1.6', 1.6],
  ])('the %s check measures %s', async (check, _, figure) => {
    const finding = (await faulty())[check];
    expect(finding).toMatchObject(tripped);
    expectNear([Number(finding.figure)], [figure], 0.15);
  });

  test.each(['filter', 'org29-org43'])(
    'the %s check finds air at m/z 29 that the frag table leaves',
    async (check) => {
      expect((await faulty())[check]).toMatchObject(tripped);
    },
  );
});

test('the saturation check measures what clipping takes from O2', async () => {
  const project = await campaign(
    undefined,
    { runs: 4, detector: { saturationHz: 6000 } },
    FEW_IONS,
  );
  const { saturation } = await findings(project);
  const open = await project.table('umr', { spectrum: 'open' });
  expect(saturation).toMatchObject({ ...tripped, verdict: 'fail' });
  expectNear(
    [Number(saturation.figure)],
    [100 * (1 - valuesOf(open, '32')[0] / (1.06 * 46_000))],
    0.1,
  );
});

test('a check that lacks what it needs is skipped, and the command says what to write', async () => {
  const { status, stdout } = ermine([
    'check',
    '-p',
    (await edited(await sound(), { sets: null, blacklist: [{ runs: '101-103' }] })).folder,
  ]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/SKIPPED filter.*sets: \{ filter/)]);
});

describe('air that differs from the frag table', () => {
  const odd = once(() =>
    campaign((plan) =>
      Object.assign(plan, {
        gas: { ...plan.gas, CO2: 300, j15NN: 1600, O: 4000, j15N: 45 },
        background: { ...plan.background, j15NN: 90, j15N: 2 },
      }),
    ),
  );
  const inFilter = async (project: Project): Promise<number[]> => {
    const table = await project.table('species', { runs: 'filter', every: 'all' });
    return ['Org', 'NH4', 'HROrg'].map((name) => Math.abs(valuesOf(table, name)[0]));
  };

  test('the planted ratios are proposed', async () => {
    const table = await (await odd()).table('air');
    const proposed = (entry: string): number =>
      valuesOf(table, 'proposed')[textsOf(table, 'entry').indexOf(entry)];
    // Of the O at m/z 16, 80 Hz come from water.
    expectNear(
      ['frag_CO2[44]', 'frag_air[29]', 'frag_O16[16]', 'j15NN', 'HR_frag_air[CO2]'].map(proposed),
      [1.5e-3, 8e-3, 3920 / 8000, 8e-3, 1.5e-3],
      0.02,
    );
    expectNear([proposed('frag_air[15]')], [45 / 8000], 0.1);
  });

  test('once they are applied, filter periods hold no aerosol', async () => {
    const project = await edited(await odd());
    expect(Math.min(...(await inFilter(project)))).toBeGreaterThan(0.25);
    expect(ermine(['air', '-p', project.folder, '--apply', '--workers', '1']).status).toBe(0);
    expect(Math.max(...(await inFilter(project)))).toBeLessThan(0.05);
  });
});
