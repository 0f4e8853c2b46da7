/**
 * Reads and writes one cell of a config's text. Its comments stay, and so do its short forms where
 * they can.
 */

import {
  type Document,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  parseDocument,
  stringify,
} from 'yaml';
import { isMapping } from '../../api/plain-values.ts';

export type Path = (string | number)[];

/** The key that a lone value stands for, in the mapping at this place. */
const shortKey = (at: Path): string =>
  (at.length === 2 && { data: 'file', series: 'name' }[at[0]]) || 'value';

export function cellAt(written: unknown, path: Path): unknown {
  return path.reduce((value: unknown, key, depth) => {
    if (typeof key === 'number') return [value].flat()[key];
    return isMapping(value)
      ? value[key]
      : key === shortKey(path.slice(0, depth))
        ? value
        : undefined;
  }, written);
}

/** Makes the mappings and lists on the way to a cell, around whatever stood for them. */
function spellOut(document: Document, path: Path): void {
  for (let depth = 1; depth < path.length; depth++) {
    const at = path.slice(0, depth);
    const isList = typeof path[depth] === 'number';
    const node = document.getIn(at, true);
    if (isList ? isSeq(node) : isMap(node)) continue;
    const isEmpty = node === undefined || (isScalar(node) && node.value === null);
    const comment = isScalar(node) ? node.comment : undefined;
    if (isScalar(node)) node.comment = undefined;
    const whole = document.createNode(
      isList ? (isEmpty ? [] : [node]) : isEmpty ? {} : { [shortKey(at)]: node },
      {
        flow: depth > 1,
      },
    );
    document.setIn(at, Object.assign(whole, { comment }));
  }
}

function edited(text: string, edit: (document: Document) => void): string {
  const document: Document = parseDocument(text);
  edit(document);
  return document.toString({ lineWidth: 0 });
}

/** A formula is text, though YAML might read it otherwise. Undefined removes the cell. */
export function withCell(text: string, path: Path, typed: string | object | undefined): string {
  return edited(text, (document) => {
    const own =
      typeof typed === 'string' && /^([[{]|[-+\d.e]+$|true$|false$)/i.test(typed)
        ? parseDocument(typed)
        : undefined;
    const value = own?.errors.length === 0 ? own.toJS() : typed;
    const parent = path.slice(0, -1);
    spellOut(document, parent);
    const isShort = path.at(-1) === shortKey(parent) && !isCollection(document.getIn(parent, true));
    const place = isShort ? parent : path;
    spellOut(document, place);
    const node = document.getIn(place, true);
    // A row stays when its cell is emptied, and so do units, which wait for the next value.
    const isRow = parent.length === 2 && path.at(-1) === shortKey(parent);
    if (value === undefined && !(isRow && isShort)) {
      document.deleteIn(place);
      const rest = document.getIn(parent, true);
      if (parent.length > 2 && isMap(rest) && rest.items.length === 0) document.deleteIn(parent);
    } else
      document.setIn(
        place,
        Object.assign(document.createNode(value ?? null, { flow: true }), {
          comment: isScalar(node) || isCollection(node) ? node.comment : undefined,
        }),
      );
  });
}

export function withParameterRenamed(text: string, from: string, to: string): string {
  return edited(text, (document) => {
    const parameters = document.get('parameters', true);
    if (!isMap(parameters)) return;
    if (to === '' || parameters.has(to))
      throw new Error('Give it a name that no other parameter has.');
    for (const { key } of parameters.items)
      if (isScalar(key) && String(key.value) === from) key.value = to;
  });
}

/** Undefined if the text is not YAML. */
export function writtenIn(text: string): unknown {
  const document = parseDocument(text);
  try {
    return document.errors.length > 0 ? undefined : (document.toJS() ?? {});
  } catch {
    return undefined;
  }
}

/** A cell as it is typed. */
export function cellText(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value !== 'object') return String(value);
  return stringify(value, {
    collectionStyle: 'flow',
    flowCollectionPadding: false,
    lineWidth: 0,
  }).trim();
}
