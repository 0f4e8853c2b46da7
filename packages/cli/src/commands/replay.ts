import type { Command } from 'commander';
import { projectOption, repeatable } from '../options.ts';
import type { Outcome } from '../outcome.ts';
import { withProgress } from '../progress-bar.ts';
import { writeOutput } from '../table-output.ts';
import { type MatchFlags, matchOptionsOf, withMatchOptions } from './compare.ts';

interface Options extends MatchFlags {
  project: string;
  pika?: string[];
}

export function addReplay(program: Command, outcome: Outcome): void {
  const command = program
    .command('replay')
    .description(
      "swap Pika's choices for ermine's one at a time, and show what each makes of the difference",
    )
    .argument(
      '<export>',
      'a table of species or ions from Pika, of any format that "convert" reads',
    )
    .addOption(projectOption())
    .option(
      '--pika <key=value>',
      "one of Pika's choices that the recipe does not impose, such as shape=gaussian (repeatable)",
      repeatable,
    );
  withMatchOptions(command, 'draw the shares in an SVG file').action(
    async (path: string, options: Options) => {
      const { replayFile } = await import('@ermine-ams/core');
      const table = await withProgress((onProgress) =>
        replayFile(path, options.project, {
          ...matchOptionsOf(options),
          pika: options.pika,
          onProgress,
        }),
      );
      await writeOutput(outcome, table, options);
    },
  );
}
