import type { Table } from '../table/table.ts';
import { computeProduct, findProduct } from './catalogue.ts';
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
    async table(product, query = {}, options = {}) {
      findProduct(product, query);
      return within(options, (workspace) => computeProduct(workspace, product, query));
    },
  };
}
