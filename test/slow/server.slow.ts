/** The GUI's server, asked as a script would. */
import {
  appendFileSync,
  copyFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { scanProject } from '@ermine-ams/core/internal';
import { serve } from '@ermine-ams/web';
import { afterAll, describe, expect, it } from 'vitest';
import { ambientIons } from '../../packages/core-ts/dist/science/chemistry/ambient-ions.js';
import { ermine } from '../support/command.ts';
import { once } from '../support/once.ts';
import { scratchFile, scratchFolder } from '../support/scratch.ts';
import { projectOn, simulatedRaw } from '../support/simulated.ts';

const campaign = once(() => simulatedRaw({ runs: 8, runsPerFile: 4 }));
const servers = [];
afterAll(() => Promise.all(servers.map((server) => server.close())));

async function start(raw) {
  const project = await projectOn(raw ?? (await campaign()).raw, {
    ions: ambientIons().join('\n'),
  });
  servers.push(await serve({ project: project.folder, port: 0, workers: 1 }));
  const url = new URL(servers.at(-1).url);
  const ask = async (path, body, method = body ? 'POST' : 'GET') => {
    const headers = {
      authorization: `Bearer ${url.searchParams.get('token')}`,
      ...(body && { 'content-type': 'application/json' }),
    };
    const response = await fetch(`${url.origin}/api/${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    return { status: response.status, ...(await response.json()) };
  };
  const edit = async (file, change) =>
    ask(`files/${file}`, { base: (await ask(`files/${file}`)).base, change }, 'PATCH');
  const undo = async () => ask('undo', { id: (await ask('state')).undo.id });
  const read = (name) => readFileSync(join(project.folder, name), 'utf8');
  /** Writes a file as an editor would, and waits until the server has seen it. */
  const write = async (name, text) => {
    writeFileSync(join(project.folder, name), text);
    await expect
      .poll(async () => (await ask(`files/${name}`)).text, { timeout: 60_000 })
      .toBe(String(text).replaceAll('\r', ''));
  };
  return { project, url, ask, edit, undo, read, write };
}

const shared = once(start);
const set = (values) => ({ kind: 'set', values });

describe('the server', () => {
  it('listens on loopback, and wants its token, its own name and its own origin', async () => {
    const { url } = await shared();
    const statusOf = (path, headers = {}) =>
      new Promise((resolve) =>
        get(url.origin + path, { headers }, (response) => resolve(response.resume().statusCode)),
      );
    expect(url.hostname).toBe('127.0.0.1');
    for (const path of ['/', '/app.js', '/api/state', '/api/openapi.json']) {
      expect([
        await statusOf(path),
        await statusOf(`${path}?token=wrong`),
        await statusOf(path + url.search),
      ]).toEqual([401, 401, 200]);
      expect(await statusOf(path + url.search, { host: `other.example:${url.port}` })).toBe(403);
      expect(await statusOf(path + url.search, { host: 'localhost.example' })).toBe(403);
      expect(await statusOf(path + url.search, { origin: 'http://localhost:1' })).toBe(403);
      expect(
        await statusOf(path + url.search, {
          host: 'localhost:9000',
          origin: 'http://localhost:9000',
        }),
      ).toBe(200);
    }
  });

  it('reads nothing outside the project and the folders that it was given', async () => {
    const { project, ask, edit, read } = await shared();
    const outside = scratchFile('private.csv', 'start,stop\n2025-01-01,2025-01-02\n');
    symlinkSync(outside, join(project.folder, 'link.csv'));
    const recipe = read('ermine.yaml');
    for (const path of [
      outside,
      join('..', outside.split(/[\\/]/).slice(-2).join('/')),
      'link.csv',
    ]) {
      const answers = [
        await ask(`folder?${new URLSearchParams({ path })}`),
        await ask(`inspection?${new URLSearchParams({ path })}`),
        await ask('products/species', { query: { intervals: path } }),
        await ask('figures/species', { query: { intervals: path } }),
        await ask('products/species/file', { query: { intervals: path } }),
        await ask('products/ie/adopt', { query: { counter: path } }),
        await ask('products/matches', { query: { library: path } }),
        await ask('figures/pmf-series', { query: { anchors: path } }),
        await ask('products/species/preview', { query: { intervals: path } }),
        await ask(`text?${new URLSearchParams({ path })}`),
        await ask('import', { files: [path] }),
        await ask('comparison', { file: path }),
        await ask('printed', {
          figure: { panels: { plot: 'species', query: { intervals: path } } },
        }),
        await edit(
          'ermine.yaml',
          set({ 'figures.a.panels': `{ plot: species, query: { intervals: ${path} } }` }),
        ),
        await edit('ermine.yaml', set({ 'pmf.tracers': path })),
        await edit('ermine.yaml', set({ 'size.raw': path })),
        await edit('ermine.yaml', set({ raw: path })),
        await edit('ermine.yaml', set({ series: path })),
        await edit('ermine.yaml', { kind: 'text', text: `${recipe}pah: { table: ${path} }\n` }),
      ];
      expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 403));
    }
    expect(read('ermine.yaml')).toBe(recipe);
    expect((await ask('files/link.csv')).status).toBe(400);
  });

  it('guards every option of a product that names a file', async () => {
    const flags = [
      ...ermine(['export', '--help']).stdout.matchAll(/--([\w-]+) <(?:file|dir|path)/g),
    ].map(([, flag]) => flag);
    // A flow reactor's data must lie in the project itself, which gui-ofr.test.ts shows.
    const options = flags
      .filter((flag) => !['project', 'output', 'ofr-data'].includes(flag))
      .map((flag) => flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
    expect(options).toContain('intervals');
    expect((await (await shared()).ask('catalogue')).pathOptions).toEqual(
      expect.arrayContaining(options),
    );
  });

  it('describes its routes, and refuses what does not fit them', async () => {
    const { ask } = await shared();
    const { openapi, paths } = await ask('openapi.json');
    expect(openapi).toMatch(/^3\./);
    expect(paths['/api/fit'].post.requestBody.content['application/json'].schema.required).toEqual([
      'mass',
      'points',
    ]);
    for (const [path, body] of [
      ['fit', { mass: -1, points: [0] }],
      ['products/species', { query: { runs: 5 } }],
      ['products/species', { query: { colour: 'red' } }],
      ['products/species', { query: { every: 'often' } }],
      ['products/constructor', {}],
      ['figures/constructor', {}],
      ['figures/species', { query: { mz: [1, 2] } }],
      ['products/species/file', { format: '../x' }],
    ])
      expect([path, await ask(path, body)]).toEqual([
        path,
        { status: 400, message: expect.any(String) },
      ]);
  });

  it('knows its project from its first answer on', async () => {
    const { ask, read } = await start();
    const [state, recipe] = await Promise.all([ask('state'), ask('files/ermine.yaml')]);
    expect([state.isProject, recipe.text]).toEqual([true, read('ermine.yaml')]);
  });

  it('says that its port is taken', async () => {
    const { project, url } = await shared();
    await expect(serve({ project: project.folder, port: Number(url.port) })).rejects.toThrow(
      /is in use/,
    );
  });
});

it('gives the numbers and the warnings of a fresh command, after every kind of edit and its undo', async () => {
  const { project, ask, edit, undo } = await start();
  const plain = ({ columns, warnings }) => [
    columns.map(({ values }) => Array.from(values, (value) => value ?? Number.NaN)),
    warnings.toSorted(),
  ];
  await ask('run', undefined, 'POST');
  const seen = new Set();
  const compare = async () => {
    await ask('figures/spectrum', {});
    const fresh = plain(await project.table('species'));
    expect(plain(await ask('products/species', {}))).toEqual(fresh);
    expect(plain(await ask('products/species', {}))).toEqual(fresh);
    seen.add(JSON.stringify(fresh));
  };
  const edits = [
    ['ermine.yaml', set({ ce: '0.8', 'zero.negative': 'true' })],
    ['ermine.yaml', set({ blacklist: '[{ runs: 103 }, { runs: 999 }]' })],
    ['frag.csv', { kind: 'cell', row: 42, column: 'frag_organic', text: '2*43' }],
    ['species.csv', { kind: 'remove-row', row: 4 }],
    ['ions.csv', { kind: 'ions', remove: ['C3H7'] }],
    ['ermine.yaml', set({ 'baseline.subtract': 'false' })],
    ['ermine.yaml', set({ dutyCycleMz: 'off' })],
  ];
  await compare();
  for (const [file, change] of edits) {
    expect((await edit(file, change)).status).toBe(200);
    await compare();
  }
  for (const _ of edits) {
    await undo();
    await compare();
  }
  expect(seen.size).toBe(edits.length + 1);
}, 300_000);

it('shows a raw file that arrives, and a series file that changes', async () => {
  const { raw } = await campaign();
  const growing = join(scratchFolder(), 'raw');
  const [first, second] = readdirSync(raw);
  mkdirSync(growing);
  copyFileSync(join(raw, first), join(growing, first));
  const { project, ask, edit } = await start(growing);
  const column = async (product) => (await ask(`products/${product}`, {})).columns?.[0].values;
  expect(await column('species')).toHaveLength(4);
  copyFileSync(join(raw, second), join(growing, second));
  await expect.poll(() => column('species'), { timeout: 60_000 }).toHaveLength(8);
  const log = (value) =>
    writeFileSync(
      join(project.folder, 'rh.csv'),
      `start,stop,RH\n2020-01-01T00:00,2030-01-01T00:00,${value}\n`,
    );
  log(40);
  await edit('ermine.yaml', set({ series: 'rh.csv' }));
  expect((await column('series'))[0]).toBe(40);
  log(55);
  await expect.poll(async () => (await column('series'))[0], { timeout: 60_000 }).toBe(55);
});

it('refits after an edit of an imposed table, and learns anew after one of the blacklist', async () => {
  const { project, ask, edit } = await start();
  const column = async (product, name) =>
    (await ask(`products/${product}`, {})).columns?.find((other) => other.name === name).values;
  const width = (resolution) =>
    writeFileSync(join(project.folder, 'width.csv'), `mz,resolution\n40,${resolution}\n`);
  width(2000);
  await edit('ermine.yaml', set({ width: '{ from: width.csv }' }));
  const [before] = await column('hr', 'O2');
  width(1500);
  const resolution = async () => Math.round((await column('periods', 'resolution'))[0]);
  await expect.poll(resolution, { timeout: 60_000 }).toBe(1500);
  const after = await column('hr', 'O2');
  expect(Math.abs(after[0] / before - 1)).toBeGreaterThan(0.001);
  expect(after).toEqual([...(await project.table('hr', { columns: ['O2'] })).columns[0].values]);
  expect(await column('periods', 'teachers')).toEqual(['101-108']);
  await edit('ermine.yaml', set({ blacklist: '[{ runs: 101-102 }]' }));
  expect(await column('periods', 'teachers')).toEqual(['103-108']);
});

it('notices a file of size spectra, and refits nothing for it or for a setting of PMF', async () => {
  const raw = join(scratchFolder(), 'raw');
  cpSync((await campaign()).raw, raw, { recursive: true });
  const { folder } = await projectOn(raw);
  const before = scanProject(folder).stamps;
  writeFileSync(join(raw, 'later_p.hdf'), '');
  const after = scanProject(folder).stamps;
  expect(after).toEqual({ ...before, all: expect.not.stringMatching(before.all) });
  appendFileSync(join(folder, 'ermine.yaml'), 'pmf: { factors: 3 }\n');
  expect(scanProject(folder).stamps).toEqual({
    ...after,
    all: expect.not.stringMatching(after.all),
  });
});

it('goes on after a cancelled run', async () => {
  const { project, ask } = await start();
  const running = ask('run', undefined, 'POST');
  await expect
    .poll(async () => (await ask('state')).activities.length, { interval: 5, timeout: 60_000 })
    .toBe(1);
  expect((await ask('cancel', undefined, 'POST')).paused).toBe(true);
  await running;
  expect((await ask('products/species', {})).message).toMatch(/cancelled/);
  expect((await ask('run', undefined, 'POST')).runs).toBe(8);
  expect((await ask('products/species', {})).columns[0].values).toEqual([
    ...(await project.table('species')).columns[0].values,
  ]);
});

describe('an edit', () => {
  it("keeps a table's title, comments, separator and line ends, and the recipe's comments", async () => {
    const { edit, read, write, undo } = await shared();
    const table =
      'Batch table of July\r\nSpecies;Frag;RIE\r\n# measured\r\nOrg;frag_organic;1,4\r\nNH4;frag_NH4;4,0\r\n';
    await write('species.csv', table);
    await edit('species.csv', { kind: 'cell', row: 1, column: 'RIE', text: '3,8' });
    await edit('species.csv', {
      kind: 'add-row',
      cells: { Species: 'NO3', Frag: 'frag_nitrate', RIE: '1' },
    });
    expect(read('species.csv')).toBe(`${table.replace('4,0', '"3,8"')}NO3;frag_nitrate;1\r\n`);
    await undo();
    await undo();
    expect(read('species.csv')).toBe(table);
    await write('ermine.yaml', `${read('ermine.yaml')}ce: 0.5 # from the SMPS\n`);
    await edit('ermine.yaml', set({ ce: '0.6' }));
    expect(read('ermine.yaml')).toContain('ce: 0.6 # from the SMPS');
  });

  it('needs a base, unless it only adds or removes ions', async () => {
    const { ask, read } = await start();
    const patch = (change) => ask('files/ions.csv', { change }, 'PATCH');
    expect((await patch({ kind: 'text', text: 'N2\n' })).status).toBe(400);
    expect((await patch({ kind: 'ions', add: ['CH4S'] })).status).toBe(200);
    expect(read('ions.csv')).toMatch(/C3H7.*CH4S/s);
  });

  it('is refused if it was made on contents that have changed, and so is an undo', async () => {
    const { project, ask, edit, read } = await shared();
    await edit('ermine.yaml', set({ leastSnr: '5' }));
    const { base } = await ask('files/ermine.yaml');
    const { undo } = await ask('state');
    appendFileSync(join(project.folder, 'ermine.yaml'), '# just written\n');
    expect(
      (await ask('files/ermine.yaml', { base, change: set({ leastSnr: '6' }) }, 'PATCH')).status,
    ).toBe(409);
    expect((await ask('undo', { id: undo.id })).status).toBe(409);
    expect(read('ermine.yaml')).toMatch(/leastSnr: 5\n# just written/);
  });

  it.each([
    ['ermine.yaml', set({ 'sets.day': 'noSuchSeries > 3' }), /noSuchSeries/],
    ['ermine.yaml', set({ 'calibration.ions': '[N2, Qq]' }), /calibration.ions/],
    ['ermine.yaml', set({ 'airbeam.reference': '5000' }), /matches no run/],
    ['ermine.yaml', set({ blacklist: '{ runs: all }' }), /blacklisted/],
    ['ermine.yaml', { kind: 'text', text: 'format: [' }, /line 1/],
    ['species.csv', { kind: 'cell', row: 0, column: 'frag', text: 'frag_organik' }, /frag_organic/],
    [
      'frag-hr.csv',
      { kind: 'cell', row: 0, column: 'HR_frag_air', text: 'HR_frag_no[{N}]' },
      /HR_frag_no/,
    ],
    ['ions.csv', { kind: 'cell', row: 0, column: 'tie', text: 'perhaps' }, /perhaps/],
  ])('of %s that would break the project is not written: %j', async (file, change, reason) => {
    const { ask, edit, read } = await shared();
    await ask('run', undefined, 'POST');
    const before = read(file);
    expect(await edit(file, change)).toEqual({
      status: 422,
      message: expect.stringMatching(reason),
    });
    expect(read(file)).toBe(before);
  });
});
