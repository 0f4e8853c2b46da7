/**
 * The fields that describe a submission to the AMS spectral database, in the order and with the
 * codes of its export tool (ActlabW/AMS_MS_DB, version 2.05).
 */
import { ErmineError } from '../../../base/messages/ermine-error.ts';
import { type Warn, warning } from '../../../base/messages/notice.ts';
import { didYouMean } from '../../../base/messages/phrases.ts';
import { headingKey } from '../csv/read.ts';

export type Fields = Map<string, string>;

/** The fields that make the file's name, with the code of each word. */
const CODES: Record<string, Record<string, string>> = {
  AerosolOrigin: { ambient: 'A', nonambient: 'NA' },
  AerosolPerturbation: { nonperturbed: 'NP', perturbed: 'P' },
  Analysis: { nondeconvolved: 'NDec', deconvolved: 'Dec' },
  Instrument: {
    quadacsm: 'AQ',
    tofacsm: 'AT',
    quadams: 'Q',
    ctofams: 'C',
    vmode: 'V',
    wmode: 'W',
    ltofvmode: 'LV',
    ltofwmode: 'LW',
    multiple: 'M',
  },
  Resolution: { umr: 'UMR', hr: 'HR', combo: 'Com' },
  Vaporizer: { standard: 'S', capture: 'C' },
};
const DESCRIPTOR = 'ShortFileDescriptor';
const WHERE_THEY_APPLY = [
  'NonAmbientType',
  'CommentNonAmbient',
  'PerturbedType',
  'CommentPerturbed',
];
export const FIELDS = [
  ...Object.keys(CODES),
  ...[DESCRIPTOR, 'EIEnergy', 'VaporizerTempC', 'CommentDAQ'],
  ...WHERE_THEY_APPLY,
  ...['ExperimenterName', 'GroupStr', 'CitationUrl', 'CitationStr', 'CitationFigStr'],
  'CommentAnalysis',
];
/** Those that the database cannot do without. */
export const NEEDED = [
  ...['ExperimenterName', 'GroupStr', 'AerosolOrigin', 'AerosolPerturbation', 'Vaporizer'],
  ...['VaporizerTempC', 'EIEnergy', 'CitationStr'],
];

/** `known` is what the project says, and the user's `metadata` goes before it. */
export function fieldsOf(
  metadata: Record<string, string>,
  known: Record<string, string>,
  warn: Warn,
): Fields {
  const fields = new Map(
    [...new Set([...NEEDED, ...FIELDS])].map((field) => [field, known[field] ?? '']),
  );
  for (const [key, value] of Object.entries(metadata)) {
    const field = FIELDS.find((other) => other.toLowerCase() === key.toLowerCase());
    if (!field)
      throw new ErmineError(
        `The database has no field ${key}.${didYouMean(key, FIELDS)} It has ${FIELDS.join(', ')}.`,
        { usage: true },
      );
    fields.set(field, value);
  }
  const lacking = NEEDED.filter((field) => !fields.get(field));
  if (lacking.length > 0)
    warn(
      warning(
        'metadata-lacking',
        `The database will ask for ${lacking.join(', ')}. Give each as --meta ${lacking[0]}=…`,
      ),
    );
  return fields;
}

/** As in the export tool, a field that is not chosen has its number for a code. */
function codeOf(field: string, place: number, value: string, warn: Warn): string {
  const codes = Object.entries(CODES[field]);
  const found = codes.find((names) => names.map(headingKey).includes(headingKey(value)));
  if (!found && value !== '')
    warn(
      warning(
        'unknown-database-code',
        `The database has no ${field} "${value}", so the .h5 file lacks it. Give one of ${codes.map(([word, code]) => `${code} (${word})`).join(', ')}.`,
      ),
    );
  return found?.[1] ?? String(place + 1);
}

/** The fields as the `.h5` file holds them, and the name that they give it. */
export function codedFields(fields: Fields, warn: Warn): { rows: string[][]; fileName: string } {
  const codes = Object.keys(CODES).map((field, place) =>
    codeOf(field, place, fields.get(field) ?? '', warn),
  );
  const descriptor = fields.get(DESCRIPTOR)?.replace(/[^a-z\d]/gi, '') || 'X';
  const parts = [...codes, descriptor];
  const rows = FIELDS.map((field, place) => [
    field,
    parts[place] ?? (fields.get(field) || (WHERE_THEY_APPLY.includes(field) ? 'N/A' : '')),
  ]);
  return { rows, fileName: `${parts.join('_')}.h5` };
}
