import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';
import { writeWhole } from '../../formats/whole-file.ts';
import { type SubmissionOptions, writeSubmission } from '../export/submission.ts';

/** The files of `ermine submission`, as one download. Returns the warnings. */
export async function zippedSubmission(
  folder: string,
  path: string,
  options: SubmissionOptions,
): Promise<string[]> {
  const scratch = mkdtempSync(join(tmpdir(), 'ermine-submission-'));
  try {
    const { files, warnings } = await writeSubmission(
      folder,
      join(scratch, 'spectrum.itx'),
      options,
    );
    const contents = files.map((file) => [basename(file), readFileSync(file)]);
    writeWhole(path, zipSync(Object.fromEntries(contents)));
    return warnings;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
