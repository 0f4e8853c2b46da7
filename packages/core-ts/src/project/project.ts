import type { Table } from '../table/table.ts';
import { addToBlacklist, removeFromBlacklist } from './blacklist.ts';
import { checkQuery, computeProduct } from './catalogue.ts';
import { changeProject, type ProjectChanges } from './project-folder.ts';
import type { Query } from './query.ts';
import { type RunReport, runProject } from './run-report.ts';
import type { WorkOptions } from './worker-pool.ts';
import { Workspace } from './workspace.ts';

/** A project folder. Each call reads its files afresh, and computes only what is out of date. */
export interface Project {
  readonly folder: string;
  /** Calibrates and fits every run. */
  run(options?: WorkOptions): Promise<RunReport>;
  /** A product by its name, such as `hr`. */
  table(product: string, query?: Query, options?: WorkOptions): Promise<Table>;
  /** As `table`, for `air`, `ie`, `missing-ions` and `unsupported-ions`, and writes what they propose to the project. */
  adopt(product: string, query?: Query, options?: WorkOptions): Promise<Table>;
  /** Leaves runs out of every product. Returns the runs, as a selection. */
  blacklist(runs: string, reason: string): Promise<string>;
  /** Brings blacklisted runs back. Returns them, as a selection. */
  unblacklist(runs: string): Promise<string>;
}

/** Opens a project, or creates one if `changes` gives raw files. */
export async function openProject(folder: string, changes: ProjectChanges = {}): Promise<Project> {
  const opening = changeProject(folder, changes);
  const within = async <T>(options: WorkOptions, work: (workspace: Workspace) => Promise<T>): Promise<T> => {
    const workspace = new Workspace(folder, options);
    workspace.warn(...opening.warnings.splice(0));
    workspace.skipped.push(
      ...opening.missing.splice(0).map((path) => ({ path, reason: 'it does not exist. Check the path' })),
    );
    try {
      return await work(workspace);
    } finally {
      await workspace.pool.close();
    }
  };
  return {
    folder,
    run: (options = {}) => within(options, runProject),
    adopt: (product, query = {}, options = {}) =>
      within(options, (workspace) => computeProduct(workspace, product, query, 'adopt')),
    blacklist: (runs, reason) => within({}, (workspace) => addToBlacklist(workspace, runs, reason)),
    unblacklist: (runs) => within({}, (workspace) => removeFromBlacklist(workspace, runs)),
    async table(product, query = {}, options = {}) {
      checkQuery(product, query);
      return within(options, (workspace) => computeProduct(workspace, product, query));
    },
  };
}
