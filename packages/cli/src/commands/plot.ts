import { type FigureQuery, keepOptions, QUERY_OPTIONS } from '@ermine-ams/core/internal/catalogue';
import type { View } from '@ermine-ams/core/internal/plot';
import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  decimal,
  outputOption,
  projectOption,
  repeatable,
  wholeNumber,
  workersOption,
} from '../options.ts';
import { type Outcome, printNotes } from '../outcome.ts';
import { withProgress } from '../progress-bar.ts';
import { withQueryFlags } from '../query-flags.ts';
import { printEntries } from '../text-table.ts';

type Limits = { min?: number | string; max?: number | string };

interface Options extends FigureQuery {
  project?: string;
  output?: string;
  workers?: number;
  list?: boolean;
  size?: [number, number];
  theme?: 'light' | 'dark';
  log?: boolean;
  contours?: number;
  hide?: string[];
  colours?: View['scheme'];
  shadeRange?: Limits;
  shadeLog?: boolean;
  title?: string;
  xRange?: Limits;
  yRange?: Limits;
  width?: number;
  height?: number;
  across?: number;
  font?: 'sans' | 'serif';
  fontSize?: number;
  keep?: string;
}

function pixels(text: string): number[] {
  const size = /^(\d{3,4})[x×](\d{3,4})$/.exec(text)?.slice(1).map(Number);
  if (!size || size[0] < 300 || size[1] < 200)
    throw new InvalidArgumentError('Write it as 900x420, and at least 300x200.');
  return size;
}

/** Either end may be left out, and may be a time. */
function limits(text: string): Limits {
  const ends = text.split('..').map((end) => end.trim());
  if (ends.length !== 2) throw new InvalidArgumentError('Write it as 0..20, 0.. or TIME..TIME.');
  const [min, max] = ends.map((end) =>
    end === '' ? undefined : /^\d{4}-/.test(end) ? end : decimal(end),
  );
  return { min, max };
}

/** Without the entries that are not set. */
const given = <Entries extends object>(entries: Entries): Entries =>
  JSON.parse(JSON.stringify(entries));

function viewOf({ contours, hide, colours, shadeRange, shadeLog }: Options): View {
  const end = (limit: Limits['min']): number | null => (typeof limit === 'number' ? limit : null);
  return {
    contours,
    hidden: hide,
    scheme: colours,
    shadeRange: shadeRange && [end(shadeRange.min), end(shadeRange.max)],
    flipShadeLog: shadeLog,
  };
}

export function addPlot(program: Command, outcome: Outcome): void {
  const command = program
    .command('plot')
    .description('draw plots, or any product, as SVG, PDF or PNG')
    .argument(
      '[name]',
      'species, spectrum, fit, van-krevelen, another that --list names, any product, or a figure of the recipe',
    )
    .argument('[more...]', 'further plots, as panels of one figure')
    .addOption(projectOption().makeOptionMandatory(false))
    .option('--list', 'name the plots');
  withQueryFlags(command, Object.keys(QUERY_OPTIONS))
    .option('--size <pixels>', 'width and height (default: 900x420)', pixels)
    .addOption(
      new Option('--theme <theme>', 'the colours (default: light)').choices(['light', 'dark']),
    )
    .option('--log', 'switch the y axis from linear to log, or back')
    .option('--contours <n>', 'draw this many contours on an image', wholeNumber)
    .addOption(
      new Option('--colours <scheme>', 'the colours of an image (default: viridis)').choices([
        'viridis',
        'inferno',
        'turbo',
        'grey',
        'blue-red',
      ]),
    )
    .option('--shade-range <low..high>', 'the limits of its colour scale', limits)
    .option('--shade-log', 'switch that scale from linear to log, or back')
    .option('--hide <series>', 'leave out this series of the legend (repeatable)', repeatable)
    .option('--title <text>', 'the title. An empty one leaves it out')
    .option('--x-range <low..high>', 'the limits of the x axis', limits)
    .option('--y-range <low..high>', 'the limits of the y axis', limits)
    .option('--width <mm>', 'the printed width (default for print: 170)', decimal)
    .option('--height <mm>', 'the printed height (default: 60 for each row)', decimal)
    .option('--across <n>', 'how many panels stand side by side (default: 1)', wholeNumber)
    .addOption(new Option('--font <font>', 'like Arial, or like Times').choices(['sans', 'serif']))
    .option('--font-size <points>', 'the size of printed text (default: 8)', decimal)
    .option('--keep <name>', 'keep the figure in ermine.yaml, for "ermine publish"')
    .addOption(outputOption())
    .addOption(workersOption())
    .action(async (name: string | undefined, more: string[], options: Options) => {
      const { project, output, workers, size = [900, 420], theme, log, keep } = options;
      const { title, xRange, yRange, width, height, across, font, fontSize } = options;
      const { listFigures, writePlot } = await import('@ermine-ams/core/internal');
      if (options.list) return printEntries(listFigures());
      if (name === undefined || project === undefined)
        return command.error(
          'error: name a plot and a project, as in: ermine plot species -p DIR -o species.svg',
        );
      const query = keepOptions(options, Object.keys(QUERY_OPTIONS));
      const look = {
        screen: { width: size[0], height: size[1], theme, view: viewOf(options) },
        print: given({ width, height, columns: across, font, fontSize }),
        panel: given({ title, x: xRange, y: log ? { ...yRange, log: 'other' as const } : yRange }),
      };
      const written = await withProgress((onProgress) =>
        writePlot(project, [name, ...more], query, output, { ...look, keep, workers, onProgress }),
      );
      printNotes(outcome, written);
      if (written.text) process.stdout.write(`${written.text}\n`);
    });
}
