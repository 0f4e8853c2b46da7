import type { ElementalOptions } from '@ermine-ams/core';
import type { Command } from 'commander';
import { outputOption } from '../options.ts';
import { type Outcome, printNotes } from '../outcome.ts';

export function addElemental(program: Command, outcome: Outcome): void {
  program
    .command('elemental')
    .description('elemental ratios of any table of HR spectra')
    .argument('<file>', 'a column "ion", then a column of organic signal for each spectrum')
    .option('--from-co2', 'replace CO, H2O, HO and O by their usual shares of CO2')
    .option('--zero-negative', 'count negative cells as 0')
    .option('--zero-missing', 'count empty cells as 0')
    .addOption(outputOption())
    .action(async (file: string, { output, ...options }: ElementalOptions & { output?: string }) => {
      const { elementalOfFile, writeTable } = await import('@ermine-ams/core');
      const table = await elementalOfFile(file, options);
      printNotes(outcome, table);
      await writeTable(table, output ?? process.stdout);
    });
}
