/** `ermine publish`: a folder with all that a paper and an archive need of a project. */
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { inWords, type Notice, type Noticed, withWarnings } from '../../base/messages/notice.ts';
import type { Skipped } from '../../base/table/table.ts';
import { VERSION } from '../../base/version.ts';
import { readWhole } from '../../formats/whole-file.ts';
import { CATALOGUE } from '../../products/catalogue.ts';
import { ifWritable } from '../../project/cache/cache.ts';
import { ION_FILE, RECIPE_FILE, TABLES } from '../../project/folder/file-names.ts';
import { findPtofFiles, portablePath, type RawPath } from '../../project/folder/raw-files.ts';
import { campaign } from '../../project/stages/campaign.ts';
import { conditionsInWords } from '../../project/stages/conditions.ts';
import { selectRuns } from '../../project/stages/selections.ts';
import { speciesModel } from '../../project/stages/species-model.ts';
import type { WorkOptions } from '../../project/workers/worker-pool.ts';
import { Workspace } from '../../project/workspace.ts';
import { asText } from './markdown.ts';
import { methodsText } from './methods-text.ts';
import { defaultsInUse, failedChecks } from './open-points.ts';
import { MANIFEST, renewFolder } from './own-folder.ts';
import { makePaper } from './paper.ts';

export interface PublishReport extends Noticed {
  /** By their paths in the folder. */
  files: string[];
  /** The figures and files that could not be made, each with its reason. */
  lacking: string[];
  /** What is still a default. */
  defaults: string[];
  failedChecks: string[];
  skipped: Skipped[];
}

const REVIEW = 'to-review.md';
/** In the project, unless another is asked for. */
export const PAPER_FOLDER = 'paper';
const COPIED = [RECIPE_FILE, ION_FILE, ...Object.values(TABLES)];

async function checksumOf(workspace: Workspace, { path, stamp }: RawPath): Promise<string> {
  const entry = workspace.entry('checksum', path, stamp);
  const known = workspace.cache.read<string>(entry);
  if (known) return known;
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  const checksum = hash.digest('hex');
  ifWritable(() => workspace.cache.write(entry, checksum));
  return checksum;
}

async function rawChecksums(workspace: Workspace): Promise<Record<string, string>> {
  const { folder, recipe } = workspace;
  const { files } = await workspace.get(campaign);
  const checksums: [string, string][] = [];
  for (const file of [
    ...files,
    ...findPtofFiles(folder, [...recipe.raw, ...recipe.size.raw]).files,
  ])
    checksums.push([portablePath(folder, file.path), await checksumOf(workspace, file)]);
  return Object.fromEntries(checksums);
}

/** Whether a folder was written from the project's present recipe, tables and raw files. */
export async function isPaperCurrent(workspace: Workspace, folder: string): Promise<boolean> {
  const writtenMs = statSync(join(folder, MANIFEST), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const contents = (path: string): string | undefined =>
    existsSync(path) ? readWhole(path).toString() : undefined;
  const { files } = await workspace.get(campaign);
  return (
    files.every(({ path }) => statSync(path).ctimeMs < writtenMs) &&
    COPIED.every(
      (name) => contents(join(workspace.folder, name)) === contents(join(folder, 'recipe', name)),
    )
  );
}

/** The paper's runs are a setting, and no option. */
function withCureInRecipe(notice: Notice): Notice {
  const { when, options } = notice.cure ?? {};
  if (options?.runs === undefined) return notice;
  return { ...notice, cure: { when, set: { 'publish.runs': options.runs } } };
}

function reviewText(sections: Record<string, string[]>): string {
  const parts = Object.entries(sections)
    .filter(([, lines]) => lines.length > 0)
    .map(
      ([heading, lines]) =>
        `## ${heading}\n\n${lines.map((line) => `- ${asText(line)}\n`).join('')}`,
    );
  return [
    '# To review before you publish\n',
    ...(parts.length > 0 ? parts : ['Nothing is open.\n']),
  ].join('\n');
}

/** Writes what it can, and reports the rest. It replaces its own earlier files, and no others. */
export async function publishProject(
  project: string,
  folder: string,
  options: WorkOptions = {},
): Promise<PublishReport> {
  const workspace = new Workspace(CATALOGUE, project, options);
  // A fault of the project as a whole is an error, and no reason to leave every file out.
  await workspace.get(speciesModel);
  await selectRuns(workspace, workspace.recipe.publish.runs);
  const paper = await makePaper(workspace);
  const { files } = paper;
  files.set('methods.md', Buffer.from(await methodsText(workspace, paper)));
  for (const name of COPIED)
    if (existsSync(join(project, name)))
      files.set(`recipe/${name}`, readWhole(join(project, name)));
  const open = {
    lacking: paper.lacking.map(({ name, reason }) => `${name}: ${reason}`),
    defaults: await defaultsInUse(workspace),
    failedChecks: await failedChecks(workspace),
  };
  const notices = [...workspace.notices]
    .filter(({ severity }) => severity !== 'note')
    .map(withCureInRecipe);
  const review = reviewText({
    'Checks that did not pass': open.failedChecks,
    'Still a default': open.defaults,
    'Not written': open.lacking,
    'Raw files that were skipped': workspace.skipped.map(
      ({ path, reason }) => `${path}: ${reason}.`,
    ),
    Warnings: notices.map(inWords),
  });
  files.set(REVIEW, Buffer.from(review));
  renewFolder(folder, files, {
    software: `ermine ${VERSION}`,
    conditions: conditionsInWords(workspace.recipe),
    raw: await rawChecksums(workspace),
  });
  return {
    files: [...files.keys(), MANIFEST],
    ...open,
    ...withWarnings(notices),
    skipped: workspace.skipped,
  };
}
