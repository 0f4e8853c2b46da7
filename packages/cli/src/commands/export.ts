import type { Query } from '@ermine-ams/core';
import { type Command, Option } from 'commander';
import { projectOption, workersOption } from '../options.ts';
import { type Outcome, printNotes } from '../outcome.ts';
import { withProgress } from '../progress-bar.ts';

interface Options extends Query {
  project: string;
  format?: string;
  output?: string;
  workers?: number;
}

export function addExport(program: Command, outcome: Outcome): void {
  program
    .command('export')
    .description('write a product, computing what it needs')
    .argument('<product>', 'runs, calibration, umr, hr, …')
    .addOption(projectOption())
    .option('--runs <selection>', 'which runs, such as "1001-1020 and not filter"')
    .option('--every <step>', 'average onto even intervals, such as 5min or 1h, or over "all"')
    .addOption(new Option('--units <units>', 'ions per second, or µg/m³').choices(['hz', 'ugm3']))
    .addOption(
      new Option('--spectrum <type>', 'which spectrum (default: ominusc)').choices([
        'ominusc',
        'open',
        'closed',
        'diff',
      ]),
    )
    .option('--errors', "give each value's 1σ error in its place")
    .option('--format <format>', 'the format to write (default: csv)')
    .option('-o, --output <file>', 'write to a file, not to stdout')
    .addOption(workersOption())
    .action(async (product: string, { project: folder, format, output, workers, ...query }: Options) => {
      const { openProject, writeTable } = await import('@ermine-ams/core');
      const project = await openProject(folder);
      const table = await withProgress((onProgress) => project.table(product, query, { workers, onProgress }));
      printNotes(outcome, table);
      await writeTable(table, output ?? process.stdout, { format, errors: query.errors });
    });
}
