import type { ConvertOptions } from '@ermine-ams/core';
import { splitNames } from '@ermine-ams/core/internal/catalogue';
import type { Command } from 'commander';
import { type Outcome, printNotes } from '../outcome.ts';
import { withInputOptions } from '../table-input.ts';
import { type OutputOptions, targetOf, withFormatOptions } from '../table-output.ts';

export function addConvert(program: Command, outcome: Outcome): void {
  const command = program
    .command('convert')
    .description('convert a table between formats')
    .argument(
      '<in>',
      'CSV, ICARTT, EBAS, an SMPS export, NetCDF, HDF5, Parquet, or Igor: .itx, .ibw, .pxp',
    )
    .argument(
      '[out]',
      'its extension gives the format: .csv, .tsv, .h5, .nc, .itx, .ict, .nas, .parquet (default: CSV on stdout)',
    )
    .option('--columns <names>', 'keep only these columns, such as Org,HR* or !qc_*', splitNames)
    .option('--smooth <kernel>', 'smooth the table, such as box:5 or binomial:2');
  withFormatOptions(withInputOptions(command)).action(
    async (
      path: string,
      output: string | undefined,
      { meta, ...options }: ConvertOptions & OutputOptions,
    ) => {
      const target = await targetOf({ ...options, output: output === '-' ? undefined : output });
      printNotes(
        outcome,
        await (await import('@ermine-ams/core')).convertFile(path, target, {
          ...options,
          metadata: meta,
        }),
      );
    },
  );
}
