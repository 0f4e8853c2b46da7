/** Tables that the user drops onto the GUI, or names in it. */
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import type { Table } from '../../base/table/table.ts';
import { inScratchFolder } from '../../formats/scratch-folder.ts';
import { decodeText } from '../../formats/tables/csv/decode.ts';
import { readWhole, writeWhole } from '../../formats/whole-file.ts';
import { type CompareOptions, compareFile } from '../compare/compare-file.ts';
import { replayFile } from '../compare/replay-file.ts';
import { EDITABLE_FILES } from './editable-files.ts';

const EXTENSIONS = 'csv tsv txt dat ict nas itx ibw pxp nc parquet'.split(' ');

/** Puts a copy into the project, never over another file. Returns its name there. */
export function keepTable(folder: string, given: string, bytes: Uint8Array): string {
  const { name, ext } = parse(given.replace(/[^\p{L}\p{N} ._()+-]/gu, '_').replace(/^\./, '_'));
  if (!EXTENSIONS.includes(ext.slice(1).toLowerCase()))
    throw new ErmineError(
      `${given} is no table. A table's name ends in one of ${EXTENSIONS.join(', ')}. Raw files stay where they are, and are chosen on the Start page.`,
    );
  mkdirSync(folder, { recursive: true });
  for (let number = 1; ; number++) {
    const kept = `${name}${number > 1 ? `-${number}` : ''}${ext}`;
    const path = join(folder, kept);
    if (EDITABLE_FILES.includes(kept.toLowerCase())) continue;
    if (!existsSync(path)) writeWhole(path, bytes);
    if (readWhole(path).equals(bytes)) return kept;
  }
}

export const textOfFile = (path: string): string => decodeText(readWhole(path), path);

/** What `ermine compare` or `ermine replay` gives, with its plot as SVG. */
export function comparison(
  folder: string,
  path: string,
  isReplay: boolean,
  options: CompareOptions,
): Promise<Table & { svg?: string }> {
  return inScratchFolder(async (scratch) => {
    const plot = join(scratch, 'plot.svg');
    const table = await (isReplay ? replayFile : compareFile)(path, folder, { ...options, plot });
    return { ...table, svg: existsSync(plot) ? readFileSync(plot, 'utf8') : undefined };
  });
}
