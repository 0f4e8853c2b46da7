/** The first stage: which runs there are. */

import type { RawContents } from '../../formats/raw.ts';
import { ErmineError } from '../../messages/ermine-error.ts';
import { listSome } from '../../messages/phrases.ts';
import { addToGroup } from '../../numerics/groups.ts';
import { indexRuns, type Run } from '../../runs/run-index.ts';
import { findRawFiles, type RawPath } from '../raw-files.ts';
import type { Workspace } from '../workspace.ts';

export interface CampaignFile extends RawPath {
  /** The cache entry of its contents, which stands for the file and the way that it is read. */
  entry: string;
  contents: RawContents;
}

export interface Campaign {
  files: CampaignFile[];
  runs: Run[];
}

export async function campaign(workspace: Workspace): Promise<Campaign> {
  const { recipe, cache } = workspace;
  const found = findRawFiles(workspace.folder, recipe.raw);
  const known = found.files.map((file) => {
    const entry = workspace.entry('contents', file.name.split('/').at(-1), file.stamp, recipe.layout, recipe.tofwerk);
    return { file, entry, contents: cache.read<RawContents>(entry) };
  });
  const unknown = known.filter(({ contents }) => contents === undefined);
  const problems = await workspace.pool.run(
    'indexing',
    unknown.map(({ file, entry }) => ({ kind: 'contents', file, entry })),
  );
  workspace.skipped.push(...found.skipped);
  for (const [index, item] of unknown.entries()) {
    item.contents = cache.read(item.entry);
    if (item.contents === undefined)
      workspace.skipped.push({
        path: item.file.path,
        reason: problems[index] ?? 'its index was removed from the cache. Run again',
      });
  }
  const files = known.flatMap(({ file, entry, contents }) => (contents ? [{ ...file, entry, contents }] : []));
  if (files.length === 0) {
    const none = `There is no raw file (*.hdf, *.h5) in ${listSome(recipe.raw) || 'the project'}. Give files or folders: ermine run RAW -p ${workspace.folder}`;
    const lines = workspace.skipped.map(({ path, reason }) => `${path}: ${reason}.`);
    throw new ErmineError(lines.length > 0 ? ['No raw file can be used.', ...lines].join('\n') : none);
  }
  const concerned = new Map<string, string[]>();
  for (const { name, contents } of files) {
    for (const warning of contents.warnings) addToGroup(concerned, warning, name);
  }
  const { runs, warnings } = indexRuns(files, workspace.zone);
  workspace.warn(...[...concerned].map(([warning, names]) => `${listSome(names, 3)}: ${warning}`), ...warnings);
  return { files, runs };
}

/** Runs by file, each file's in order of rows. */
export function byFile(runs: Run[]): Map<number, Run[]> {
  const groups = new Map<number, Run[]>();
  for (const run of runs) addToGroup(groups, run.file, run);
  for (const group of groups.values()) group.sort((a, b) => a.row - b.row);
  return groups;
}
