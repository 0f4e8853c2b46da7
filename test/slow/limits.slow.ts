/**
 * Past each limit of docs/limits.md, the command refuses in plain words, with its heap capped and
 * its memory measured.
 */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openProject } from '@ermine-ams/core';
import h5wasm from 'h5wasm/node';
import { expect, test } from 'vitest';
import { LIMITS } from '../../packages/core-ts/dist/base/input-limits.js';
import { ERMINE } from '../support/background.ts';
import { STACK_TRACE } from '../support/command.ts';
import { once } from '../support/once.ts';
import { scratchFile, scratchFolder } from '../support/scratch.ts';
import { smallCampaign } from '../support/small-campaign.ts';

const HEAP_MB = 150;
const RESIDENT_MB = 350;
const PEAK_MEMORY = new URL('../../bench/peak-memory.js', import.meta.url).href;

function expectRefusal(args: string[], words: RegExp, input?: Buffer): void {
  const command = [
    ERMINE[0],
    `--max-old-space-size=${HEAP_MB}`,
    '--import',
    PEAK_MEMORY,
    ERMINE[1],
    ...args,
  ];
  // Node gives a child a socket, where a shell gives a pipe.
  const [program, ...rest] = input ? ['sh', '-c', 'cat | "$@"', 'sh', ...command] : command;
  const { status, stderr, output } = spawnSync(program, rest, {
    input,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect(stderr.slice(0, 5000)).toMatch(words);
  expect(stderr).not.toMatch(STACK_TRACE);
  expect(stderr.length).toBeLessThan(10_000);
  expect([1, 2]).toContain(status);
  expect(Number(output[3] || Number.NaN) / 1024).toBeLessThan(RESIDENT_MB);
}

const fitted = once(async () => {
  const { raw, ions } = await smallCampaign();
  const folder = scratchFolder();
  await (await openProject(folder, { raw: [raw], ions })).run({ workers: 1 });
  return folder;
});

const times = (count: number, make: (index: number) => string, between = '\n'): string =>
  Array.from({ length: count }, (_, index) => make(index)).join(between);

/** A number stands for a file of so many bytes, which takes no room on the disk. */
function write(path: string, content: string | number): string {
  writeFileSync(path, typeof content === 'string' ? content : '');
  if (typeof content === 'number') truncateSync(path, content);
  return path;
}

/** Formulas of nearly one mass: each heavy isotope stands for a hydrogen atom. */
const isobars = times(343, (index) => {
  const c = 1 + (index % 7);
  const n = 1 + (Math.floor(index / 7) % 7);
  const s = 1 + Math.floor(index / 49);
  return `j13C${c}C${9 - c}j15N${n}N${9 - n}j33S${s}S${9 - s}H${30 - c - n - s}`;
});
const FRAG_HEADER = `mz,f,${/^mz,(.*\n)/m.exec(readFileSync(new URL('../../packages/core-ts/defaults/frag.csv', import.meta.url), 'utf8'))?.[1]}`;

test.each<[string, string, () => string | number, RegExp]>([
  ['ermine.yaml', 'of 3 GB', () => 3e9, /ermine.yaml is larger than the limit of 1 MB/],
  [
    'ermine.yaml',
    'of nested lists',
    () => `raw: ${'['.repeat(400_000)}`,
    /line 1: .* 32 levels of nesting/,
  ],
  [
    'ermine.yaml',
    'of nested blocks',
    () => `raw:\n${'- '.repeat(40_000)}x`,
    /line 2: .* 32 levels of nesting/,
  ],
  [
    'ermine.yaml',
    'of one long list',
    () => `raw: [${'1, '.repeat(90_000)}]`,
    /200,000 words and signs/,
  ],
  [
    'ermine.yaml',
    'of many keys',
    () => times(30_000, (index) => `k${index}: 1`),
    /line 200\d: .* 2,000 keys/,
  ],
  [
    'ermine.yaml',
    'of many wrong values',
    () => `raw: [${'{},'.repeat(40_000)}]`,
    /raw: expected text/,
  ],
  [
    'ermine.yaml',
    'of aliases that multiply',
    () => `a0: &a0 [x]\n${times(30, (at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(9)}]`)}`,
    /ermine.yaml: Excessive alias count/,
  ],
  [
    'ermine.yaml',
    'of sets that multiply',
    () => `sets:\n  s0: 101\n${times(60, (at) => `  s${at + 1}: s${at} or s${at}`)}`,
    /line 11: sets.s9: .* 1,000 times/,
  ],
  [
    'ermine.yaml',
    'with a long selection',
    () => `sets: { a: "${'1001,'.repeat(50_000)}1" }`,
    /100,000 characters/,
  ],
  [
    'ermine.yaml',
    'with a deep selection',
    () => `sets: { a: "${'('.repeat(90_000)}" }`,
    /100 levels/,
  ],
  ['ions.csv', 'of 3 GB', () => 3e9, /ions.csv is larger than the limit of 2 MB/],
  ['ions.csv', 'of many ions', () => `ion\n${'CO2\n'.repeat(90_000)}`, /20,000 ions/],
  ['ions.csv', 'of many lines', () => 'C\n'.repeat(110_000), /100,000 lines/],
  ['ions.csv', 'of many cells', () => `${'C,'.repeat(900)}\n`.repeat(1000), /500,000 cells/],
  ['ions.csv', 'with a long name', () => `ion\n${'('.repeat(1e6)}`, /line 2: .* 100 characters/],
  ['ions.csv', 'with a crowded mass', () => isobars, /200 ions/],
  ['frag.csv', 'of 400 MB', () => 4e8, /frag.csv is larger than the limit of 2 MB/],
  [
    'frag.csv',
    'with a long cell',
    () => `mz,frag_air\n28,"${'1*'.repeat(400_000)}28"`,
    /line 2: .* 2,000 characters/,
  ],
  [
    'frag.csv',
    'of many columns',
    () => `mz,${times(90_000, (at) => `f${at}`, ',')}\n`,
    /1,000 columns/,
  ],
  [
    'frag.csv',
    'of a long chain',
    () => `${FRAG_HEADER}${times(4000, (at) => `${at + 1},f[${at + 2}]`)}`,
    /depend on each other/,
  ],
  [
    'frag.csv',
    'of series that multiply',
    () =>
      `mz,f\n${times(40, (at) => `${at + 1},"${['run', 'hour', 'duration', 'FlowRate', 'ToFPeriod', 'RunNumber', 'TimeStamp'].map((name) => `${name}*f[${at + 2}]`)}"`)}\n41,41`,
    /limit of 1,000 products/,
  ],
  [
    'species.csv',
    'of many rows',
    () => `species,frag,rie\n${times(50_000, (at) => `S${at},frag_air,1`)}`,
    /1,000 rows/,
  ],
])('%s %s is refused', async (name, _, content, words) => {
  const folder = scratchFolder();
  cpSync(await fitted(), folder, { recursive: true });
  write(join(folder, name), content());
  expectRefusal(['export', 'species', '-p', folder, '--workers', '1'], words);
});

const HEADER = 'Org,NO3,SO4,NH4,Chl\n';

test.each<[string, () => string | number, RegExp]>([
  ['of 3 GB', () => 3e9, /larger than the limit of 500 MB/],
  ['of many lines', () => HEADER + '1\n'.repeat(6e6), /5,000,000 lines/],
  ['of many lines from an old Mac', () => HEADER + '1\r'.repeat(6e6), /5,000,000 lines/],
  ['of many cells', () => HEADER + `${','.repeat(6e3)}\n`.repeat(1e4), /50,000,000 cells/],
  ['of many columns', () => `${HEADER.trim()}${',x'.repeat(1e6)}\n`, /100,000 cells in one line/],
  [
    'of many short rows under a wide header',
    () => `${HEADER.trim()}${',x'.repeat(2e4)}\n${'1\n'.repeat(2e4)}`,
    /of memory/,
  ],
  [
    'that is within the limits but not the heap',
    () => HEADER + '1,1,1,1,1\n'.repeat(2e6),
    /max-old-space-size=/,
  ],
])('a table %s is refused', (_, content, words) => {
  expectRefusal(['cdce', write(scratchFile('table.csv', ''), content())], words);
});

test.skipIf(process.platform === 'win32')('a pipe that goes on and on is refused', () => {
  expectRefusal(['cdce', '/dev/stdin'], /larger than the limit of 64 MB/, Buffer.alloc(7e7, 'x'));
});

/** A dataset that claims a shape, and stores nothing. */
function hollow(
  file: h5wasm.File,
  name: string,
  shape: number[],
  chunks = shape.map(() => 1),
): void {
  const empty = {
    data: new Float32Array(),
    shape: shape.map(() => 0),
    maxshape: shape.map(() => null),
  };
  file.create_dataset({ name, ...empty, chunks, compression: 'gzip' }).resize(shape);
}

test.each<[string, (file: h5wasm.File) => void, RegExp]>([
  ['a billion runs', (file) => hollow(file, 'MSOpen', [1e9, 1000]), /1,000,000 runs in MSOpen/],
  ['a billion samples', (file) => hollow(file, 'MSOpen', [2, 1e9]), /4,000,000 samples/],
  [
    'a chunk of 2 GB',
    (file) => hollow(file, 'MSOpen', [2, 40_000], [12_500, 40_000]),
    /MSOpen would take .* limit of 256 MB/,
  ],
  [
    'a table of 4 GB',
    (file) => [hollow(file, 'MSOpen', [2, 99]), hollow(file, 'InfoVal', [5e5, 1000])],
    /InfoVal would take/,
  ],
  [
    'a million logged values',
    (file) => [hollow(file, 'MSOpen', [2, 99]), hollow(file, 'ParVal', [1, 1e6])],
    /20,000 columns in ParVal/,
  ],
  [
    'a billion Tofwerk bufs',
    (file) =>
      file.create_group('FullSpectra') && hollow(file, 'FullSpectra/TofData', [1e5, 1e4, 1, 99]),
    /1,000,000 runs/,
  ],
  [
    'many names',
    (file) => Array.from({ length: 20_001 }, (_, at) => file.create_soft_link('/', `link${at}`)),
    /20,000 groups and datasets/,
  ],
])('a raw file that claims %s is refused', async (_, fill, words) => {
  await h5wasm.ready;
  const file = new h5wasm.File(join(scratchFolder(), 'a_m.hdf'), 'w');
  fill(file);
  file.close();
  expectRefusal(['run', file.filename, '-p', scratchFolder(), '--workers', '1'], words);
});

test('raw folders are searched only so deep', () => {
  const raw = scratchFolder();
  mkdirSync(join(raw, 'd/'.repeat(100)), { recursive: true });
  expectRefusal(['run', raw, '-p', scratchFolder()], /limit of 64 folders/);
});

test('a setting from the command line has the recipe’s limits', async () => {
  expectRefusal(
    ['run', '-p', await fitted(), '--set', `raw=${'['.repeat(50_000)}`],
    /32 levels of nesting/,
  );
  expectRefusal(
    ['run', '-p', await fitted(), '--set', `${'a.'.repeat(30_000)}b=1`],
    /limit of 32 parts/,
  );
});

test('the manual states every limit', () => {
  const page = readFileSync(new URL('../../docs/limits.md', import.meta.url), 'utf8');
  const stated = (name: string, limit: number): string =>
    name.endsWith('Bytes') ? `${limit / 1e6} MB` : limit.toLocaleString('en');
  expect(
    Object.entries(LIMITS).filter(([name, limit]) => !page.includes(` ${stated(name, limit)} `)),
  ).toEqual([]);
});
