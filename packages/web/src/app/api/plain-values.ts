/** Values as YAML and JSON hold them. */

export type Mapping = Record<string, unknown>;

export const isMapping = (value: unknown): value is Mapping =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isSame = (a: unknown, b: unknown): boolean =>
  JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

export const isEmpty = (value: unknown): boolean =>
  value === undefined ||
  value === null ||
  (typeof value === 'object' && Object.keys(value).length === 0);

export function valueAt(root: unknown, dottedKey: string): unknown {
  return dottedKey
    .split('.')
    .reduce(
      (value, key) => (Object.hasOwn(Object(value), key) ? Object(value)[key] : undefined),
      root,
    );
}

/** Without the fields and the entries that were left blank. */
export function withoutBlanks(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutBlanks).filter((item) => !isEmpty(item));
  if (!isMapping(value)) return value;
  const entries = Object.entries(value).map(([key, part]) => [key, withoutBlanks(part)]);
  return Object.fromEntries(entries.filter(([, part]) => !isEmpty(part)));
}

/** A value on one line, for a message. */
export function inBrief(value: unknown): string {
  if (isEmpty(value)) return 'nothing';
  if (Array.isArray(value)) return value.map(inBrief).join(value.some(isMapping) ? '; ' : ', ');
  if (!isMapping(value)) return String(value);
  return Object.entries(value)
    .map(([key, part]) => `${key} ${inBrief(part)}`)
    .join(', ');
}

/** What an edit was aimed at has been changed by someone else. */
export class Conflict extends Error {
  /** What stands there now. */
  readonly theirs: unknown;
  /** What a second try would write: the user's value, with the other changes that it can take in. */
  readonly mine: unknown;

  constructor(theirs: unknown, mine: unknown, shown = ` The file has: ${inBrief(theirs)}.`) {
    super(`This was changed elsewhere while you were editing.${shown} Save again to replace that.`);
    this.theirs = theirs;
    this.mine = mine;
  }
}

/**
 * The user's value with the changes that others have made since it `was` shown. Mappings are
 * merged key by key. Where both have changed the same thing, it throws a `Conflict`.
 */
export function reconciled(was: unknown, mine: unknown, theirs: unknown): unknown {
  let clashes = 0;
  const merge = (old: unknown, edited: unknown, now: unknown): unknown => {
    if (isSame(old, now) || isSame(edited, now)) return edited;
    if (isSame(old, edited)) return now;
    const sides = [old ?? {}, edited ?? {}, now ?? {}];
    if (!sides.every(isMapping)) {
      clashes++;
      return edited;
    }
    const [before, ours, present] = sides;
    const keys = Object.keys({ ...ours, ...present });
    const entries = keys.map((key) => [key, merge(before[key], ours[key], present[key])]);
    return Object.fromEntries(entries.filter(([, part]) => part !== undefined));
  };
  const merged = merge(was, mine, theirs);
  if (clashes > 0) throw new Conflict(theirs, merged);
  return merged;
}
