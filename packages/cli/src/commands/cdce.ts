import type { CdceOptions } from '@ermine-ams/core';
import type { Command } from 'commander';
import { dateOrderOption, decimal, outputOption } from '../options.ts';
import { type Outcome, printNotes } from '../outcome.ts';

export function addCdce(program: Command, outcome: Outcome): void {
  program
    .command('cdce')
    .description('collection efficiency of any table of species')
    .argument('<file>', 'the columns Org, NO3, SO4, NH4 and Chl at CE 1, and optionally time and RH (%)')
    .option('--default-ce <ce>', 'the lowest CE (default: 0.5)', decimal)
    .option('--nh4-limit <ugm3>', 'below this NH4, the default CE applies (default: 0)', decimal)
    .option('--zone <zone>', 'the zone of times that state none (default: UTC)')
    .addOption(dateOrderOption())
    .addOption(outputOption())
    .action(async (file: string, { output, ...options }: CdceOptions & { output?: string }) => {
      const { cdceOfFile, writeTable } = await import('@ermine-ams/core');
      const table = await cdceOfFile(file, options);
      printNotes(outcome, table);
      await writeTable(table, output ?? process.stdout);
    });
}
