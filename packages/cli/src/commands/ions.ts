import type { Query, Table } from '@ermine-ams/core';
import type { Command } from 'commander';
import { mzOption, projectOption, runsOption, workersOption } from '../options.ts';
import { type Outcome, say } from '../outcome.ts';
import { type ProjectOptions, projectTable } from '../project-table.ts';
import { alignedLines, print } from '../text-table.ts';

const section = (title: string, table: Table): string[] =>
  table.axes[0].values.length === 0 ? [`${title}: none.`] : [`${title}:`, ...alignedLines(table)];

export function addIons(program: Command, outcome: Outcome): void {
  program
    .command('ions')
    .description('help with the ion list')
    .command('suggest')
    .description('search the residuals for missing ions, and name listed ions that the data do not support')
    .addOption(projectOption())
    .addOption(runsOption())
    .addOption(mzOption())
    .option('--add', 'add the missing ions to ions.csv')
    .option('--remove', 'remove the unsupported ions from ions.csv')
    .addOption(workersOption())
    .action(async (options: ProjectOptions & Query & { add?: boolean; remove?: boolean }) => {
      const query = { runs: options.runs, mz: options.mz };
      print(
        ...section(
          'Missing ions, clearest first',
          await projectTable(outcome, { ...options, apply: options.add }, 'missing-ions', query),
        ),
        '',
      );
      print(
        ...section(
          'Listed ions that the data do not support',
          await projectTable(outcome, { ...options, apply: options.remove }, 'unsupported-ions', query),
        ),
      );
      if (!options.add && !options.remove)
        say('Nothing was changed. Edit ions.csv, or run again with --add or --remove.');
    });
}
