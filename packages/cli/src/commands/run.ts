import type { RunReport } from '@ermine-ams/core';
import type { Command } from 'commander';
import { projectOption, repeatable, workersOption } from '../options.ts';
import { type Outcome, printNotes, say } from '../outcome.ts';
import { withProgress } from '../progress-bar.ts';

interface Options {
  project: string;
  ions?: string;
  set?: string[];
  workers?: number;
}

export function summary(report: RunReport): string {
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
  const calibrated = Number.isNaN(report.calibrationPpm)
    ? ''
    : `, calibrated to ${report.calibrationPpm.toFixed(1)} ppm`;
  const work =
    report.computed > 0
      ? `Fitted ${count(report.computed, 'run')} on the WASM${report.simd ? ' SIMD' : ''} core.`
      : 'All was up to date.';
  return `${count(report.runs, 'run')} in ${count(report.files, 'file')}${calibrated}, with ${count(report.ions, 'ion')} and ${count(report.isotopologues, 'tied isotopologue')}. ${work}`;
}

export function addRun(program: Command, outcome: Outcome): void {
  program
    .command('run')
    .description('create or update a project, and compute what is out of date')
    .argument('[raw...]', 'raw files, or folders to search for them')
    .addOption(projectOption())
    .option('--ions <file>', 'the ions to fit: a column "ion", or a bare list of names')
    .option('--set <key=value>', 'write a setting to the recipe, such as fit.weighted=false (repeatable)', repeatable)
    .addOption(workersOption())
    .action(async (raw: string[], { project: folder, ions, set, workers }: Options) => {
      const { openProject } = await import('@ermine-ams/core');
      const project = await openProject(folder, { raw, ions, set });
      const report = await withProgress((onProgress) => project.run({ workers, onProgress }));
      printNotes(outcome, report);
      say(summary(report));
    });
}
