/** What leads a new user: a filter period that is not marked, and plots that show what they should. */
import { expect, test } from 'vitest';
import { finerCurve, finerPlaces } from '../packages/core-ts/dist/base/numerics/smooth-curve.js';
import { makeFigure } from '../packages/core-ts/dist/figures/figure-catalogue.js';
import { frameOf } from '../packages/core-ts/dist/plot/frame.js';
import { CATALOGUE } from '../packages/core-ts/dist/products/catalogue.js';
import { Workspace } from '../packages/core-ts/dist/project/workspace.js';
import { FEW_IONS, SHORT_V } from './support/edited.ts';
import { once } from './support/once.ts';
import { projectOn, simulatedProject } from './support/simulated.ts';
import { textsOf } from './support/tables.ts';

const study = once(() =>
  simulatedProject(
    {
      optics: [SHORT_V],
      edit(plan) {
        if (plan.number === 103 || plan.number === 104) plan.loadings = {};
      },
    },
    { ions: `${FEW_IONS}C2H3O\nC3H7\n` },
  ),
);

const figureOf = async ({ folder }, name, query = {}) =>
  (await makeFigure(new Workspace(CATALOGUE, folder, { workers: 1 }), name, query)).figure;

test('the checks name runs that look filtered and are not marked, and no ambient run', async () => {
  const { project } = await study();
  const filterCheck = async (runs) => {
    const checks = await project.table('checks', { runs });
    const row = textsOf(checks, 'check').indexOf('filter');
    return ['verdict', 'cure'].map((name) => textsOf(checks, name)[row]);
  };
  expect(await filterCheck('all')).toEqual(['warn', expect.stringContaining('filter: "103-104"')]);
  expect(await filterCheck('not 103-104')).toEqual(['skipped', '']);
});

test('a peak that is three samples wide is drawn within 1% of its true curve', () => {
  const gaussian = (x) => Math.exp(-4 * Math.LN2 * ((x - 10.4) / 3) ** 2);
  const places = Float64Array.from({ length: 21 }, (_, at) => at);
  const drawn = finerCurve(places.map(gaussian), 6);
  const misses = finerPlaces(places, 6).map((x, at) => Math.abs(drawn[at] - gaussian(x)));
  expect(Math.max(...misses)).toBeLessThan(0.01);
});

test('an ion keeps its colour when a lighter one is listed', async () => {
  const { project, raw } = await study();
  const colours = async (of) => {
    const { layers } = await figureOf(of, 'fit');
    return Object.fromEntries(layers.map(({ name, colour }) => [name, colour]));
  };
  const few = await colours(project);
  const more = await colours(
    await projectOn(raw, { ions: `${FEW_IONS}CHNO\nC2H3O\nC2H5N\nC3H7\n` }),
  );
  expect([more.C2H3O, more.C3H7]).toEqual([few.C2H3O, few.C3H7]);
  expect(new Set([more.CHNO, more.C2H3O, more.C2H5N, more.C3H7]).size).toBe(4);
});

test("a log axis shows the second period's sticks, and not its noise", async () => {
  const figure = await figureOf((await study()).project, 'two-spectra', {
    runs: '101',
    against: '106',
  });
  const [a, b] = frameOf(figure, { view: { flipLog: true } }).layers;
  const at44 = a.x.indexOf(44);
  expect([a.half, b.half, b.parts[0].name]).toEqual([-1, 1, 'B: 106']);
  expect(b.parts[0].y.reduce((sum, share) => sum + (share || 0), 0)).toBeCloseTo(1, 9);
  expect(b.parts[0].y[at44] / a.parts[0].y[at44]).toBeCloseTo(1, 0);
});
