import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';
import { inScratchFolder } from '../../formats/scratch-folder.ts';
import { writeWhole } from '../../formats/whole-file.ts';
import { type SubmissionOptions, writeSubmission } from '../export/submission.ts';

/** The files of `ermine submission`, as one download. Returns the warnings. */
export function zippedSubmission(
  folder: string,
  path: string,
  options: SubmissionOptions,
): Promise<string[]> {
  return inScratchFolder(async (scratch) => {
    const { files, warnings } = await writeSubmission(
      folder,
      join(scratch, 'spectrum.itx'),
      options,
    );
    const contents = files.map((file) => [basename(file), readFileSync(file)]);
    writeWhole(path, zipSync(Object.fromEntries(contents)));
    return warnings;
  });
}
