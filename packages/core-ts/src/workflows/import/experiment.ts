/**
 * The waves of a Squirrel or Pika experiment, and an account of which have been taken. Igor ignores
 * letter case.
 */

import { ErmineError } from '../../base/messages/ermine-error.ts';
import { inWords } from '../../base/messages/notice.ts';
import { didYouMean, listSome } from '../../base/messages/phrases.ts';
import { csvText } from '../../base/table/csv-text.ts';
import { type NamedArray, pathOf } from '../../formats/tables/arrays/named-array.ts';
import { formatOfFile, readArrays } from '../../formats/tables/read-arrays.ts';

/** What a user may point to a wave for, where its name is an unusual one, and what that is. */
export const ROLES = {
  ions: 'Ion list',
  fitted: 'Mask of the fitted ions',
  tied: 'Mask of the constrained ions',
  hrFragIons: 'Ions of the HR frag table',
  species: 'Names of the species',
  rie: 'RIEs',
  hrSpecies: 'Names of the HR species',
  hrRie: 'RIEs of the HR species',
  ie: 'IE',
  singleIon: 'Single-ion area',
  intercept: 'Intercept, open',
  slope: 'Slope, open',
  power: 'Power, open',
  interceptClosed: 'Intercept, closed',
  slopeClosed: 'Slope, closed',
  powerClosed: 'Power, closed',
  width: 'Peak width',
  widthMz: 'm/z of the widths',
  shape: 'Peak shape',
  shapeX: 'Distances of the shape',
  stickLow: 'Lower limits of the sticks',
  stickHigh: 'Upper limits of the sticks',
};
export type Role = keyof typeof ROLES;

export interface Brought {
  what: string;
  /** The paths of the waves. */
  from: string[];
  /** The file or the setting. */
  to: string;
}

/** A list of a million runs. Larger waves are spectra, which ermine computes afresh. */
const LARGEST_WAVE_BYTES = 8e6;

export const isText = (wave: NamedArray): boolean => Array.isArray(wave.values);
export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
export const cellsOf = (wave: NamedArray | undefined): string[] =>
  [...(wave?.values ?? [])].map((value) =>
    typeof value === 'string' ? value.trim() : numberText(value),
  );

/** Igor's waves are mostly of single precision, in which 1.4 is 1.399999976. */
export function numberText(value: number): string {
  if (!Number.isFinite(value)) return '';
  const short = Number(value.toPrecision(7));
  return String(Math.fround(short) === value ? short : value);
}

export const bytesOf = (rows: string[][]): Buffer =>
  Buffer.from(
    rows
      .map(
        (cells) =>
          `${cells.map((cell) => (/^-[\d.]+(e[+-]?\d+)?$/.test(cell) ? cell : csvText(cell))).join(',')}\n`,
      )
      .join(''),
  );

export class Experiment {
  readonly brought: Brought[] = [];
  readonly warnings: string[] = [];
  /** The project's new tables, as rows of cells under their headings. */
  readonly tables = new Map<string, string[][]>();
  /** Its other new files. */
  readonly texts = new Map<string, string>();
  /** Its new settings, by dotted name. */
  readonly settings: Record<string, unknown> = {};
  /** The waves of one dimension. */
  readonly lists: NamedArray[] = [];
  readonly #paths: string[] = [];
  readonly #chosen: Map<string, string>;

  constructor(chosen: Record<string, string>) {
    this.#chosen = new Map(Object.entries(chosen));
    const unknown = Object.keys(chosen).find((role) => !Object.hasOwn(ROLES, role));
    if (unknown)
      throw new ErmineError(
        `A wave cannot be chosen for "${unknown}". The roles are ${Object.keys(ROLES).join(', ')}.`,
        {
          usage: true,
        },
      );
  }

  async load(path: string): Promise<void> {
    const format = formatOfFile(path);
    if (format !== 'pxp' && format !== 'itx' && format !== 'ibw' && format !== 'hdf5')
      throw new ErmineError(
        `${path} is not an Igor file. Give a packed experiment, Igor text or a binary wave.`,
      );
    const { arrays, passed, notices } = await readArrays(path, format, {
      largestBytes: LARGEST_WAVE_BYTES,
    });
    for (const own of [...arrays.map(pathOf), ...passed]) this.#paths.push(own);
    for (const array of arrays) if (array.shape.length === 1) this.lists.push(array);
    for (const notice of notices) this.warnings.push(inWords(notice));
  }

  /** The wave that the user chose for a role. */
  chosen(role: Role | undefined): NamedArray | undefined {
    const wish = role && this.#chosen.get(role)?.replaceAll("'", '');
    if (!wish) return undefined;
    const found = this.lists.filter(
      (wave) => sameName(pathOf(wave), wish) || sameName(wave.name, wish),
    );
    if (found.length === 1) return found[0];
    const hint =
      found.length > 1
        ? ` Give its path: ${listSome(found.map(pathOf))}.`
        : didYouMean(wish, this.lists.map(pathOf));
    throw new ErmineError(
      `There is ${found.length > 1 ? 'more than one' : 'no'} list "${wish}" to take as ${role}.${hint}`,
    );
  }

  /**
   * The one wave that fits. Copies in other folders give way to the one at `home`. If several are
   * left, none is taken.
   */
  find(
    fits: (wave: NamedArray) => boolean,
    { role, home }: { role?: Role; home?: RegExp } = {},
  ): NamedArray | undefined {
    const chosen = this.chosen(role);
    const all = this.lists.filter(fits);
    const atHome = all.filter(({ folder }) => home?.test(folder));
    const found = chosen ? [chosen] : atHome.length > 0 ? atHome : all;
    if (found.every((wave) => cellsOf(wave).join('\n') === cellsOf(found[0]).join('\n')))
      return found[0];
    const cure = role ? `Choose one with --wave ${role}=PATH.` : 'Kill or rename all but one.';
    this.warnings.push(
      `These waves could stand for the same thing, so none is taken: ${listSome(found.map(pathOf))}. ${cure}`,
    );
    return undefined;
  }

  named(name: RegExp, where: { role?: Role; home?: RegExp } = {}): NamedArray | undefined {
    return this.find((wave) => name.test(wave.name), where);
  }

  /** A wave of the same table as another: in its folder, and of its length. */
  beside(
    other: NamedArray,
    fits: (wave: NamedArray) => boolean,
    role?: Role,
  ): NamedArray | undefined {
    const found = this.find(
      (wave) =>
        wave !== other &&
        wave.folder === other.folder &&
        wave.shape[0] === other.shape[0] &&
        fits(wave),
      { role },
    );
    if (found && found.shape[0] !== other.shape[0])
      throw new ErmineError(
        `${pathOf(found)} has ${found.shape[0]} rows, and ${pathOf(other)} has ${other.shape[0]}. Choose a wave of the same length.`,
      );
    return found;
  }

  bring(what: string, waves: (NamedArray | undefined)[], to: string): void {
    this.brought.push({ what, from: waves.flatMap((wave) => (wave ? pathOf(wave) : [])), to });
  }

  /** The paths of the waves that nothing was made of. */
  left(): string[] {
    const taken = new Set(this.brought.flatMap(({ from }) => from));
    return this.#paths.filter((path) => !taken.has(path));
  }
}
