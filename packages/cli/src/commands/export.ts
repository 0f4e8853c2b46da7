import type { Query } from '@ermine-ams/core';
import { type Command, Option } from 'commander';
import {
  dateOrderOption,
  decimal,
  mzOption,
  outputOption,
  projectOption,
  runsOption,
  workersOption,
} from '../options.ts';
import type { Outcome } from '../outcome.ts';
import { type ProjectOptions, projectTable } from '../project-table.ts';

interface Options extends Query, ProjectOptions {
  format?: string;
  output?: string;
}

export function addExport(program: Command, outcome: Outcome): void {
  program
    .command('export')
    .description('write a product, computing what it needs')
    .argument('<product>', 'species, hr, umr, elemental, calibration, runs, or another that "ermine products" lists')
    .addOption(projectOption())
    .addOption(runsOption())
    .option('--every <step>', 'average onto even intervals, such as 5min or 1h, or over "all"')
    .option('--intervals <file>', 'average onto the intervals of a table with the columns start and stop')
    .addOption(dateOrderOption())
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
    .option('--systematic', 'add to the errors what an error of calibration or width would do')
    .option('--columns <names>', 'keep only these columns, such as Org,HR*', (text) =>
      text.split(',').map((name) => name.trim()),
    )
    .option('--species <name>', 'the species of matrix, fractions, families or elemental')
    .option('--of <product>', 'the time series that diurnal or limits describes (default: species)')
    .option('--zone <zone>', "the zone of diurnal's hours (default: the recipe's)")
    .addOption(mzOption())
    .option('--mz-step <step>', 'an even m/z grid for raw', decimal)
    .option('--counter <file>', "the particle counter's table, for ie")
    .option('--format <format>', "csv or tsv (default: by the file's extension, or csv)")
    .addOption(outputOption())
    .addOption(workersOption())
    .action(async (product: string, { project, workers, format, output, ...query }: Options) => {
      const table = await projectTable(outcome, { project, workers }, product, query);
      await (await import('@ermine-ams/core')).writeTable(table, output ?? process.stdout, {
        format,
        errors: query.errors,
      });
    });
}
