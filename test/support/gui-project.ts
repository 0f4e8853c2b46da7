import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { served } from './browser.ts';
import { once } from './once.ts';
import { projectOn, simulatedRaw } from './simulated.ts';

/** Runs 101 to 112, of which 106 to 108 sample through a filter. */
export const campaign = once(() =>
  simulatedRaw({
    runs: 12,
    edit(plan) {
      if (plan.number >= 106 && plan.number <= 108) plan.loadings = {};
    },
  }),
);

/** A fitted project on that campaign, and the address at which it is served. */
export async function newProject(analysis = {}) {
  const project = await projectOn((await campaign()).raw, analysis);
  await project.run();
  const read = (name) => readFileSync(join(project.folder, name), 'utf8');
  const recipe = () => parse(read('ermine.yaml'));
  return { project, read, recipe, url: await served(project.folder) };
}
