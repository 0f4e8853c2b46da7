/**
 * Puts a value into a YAML document and changes as little of it as possible, so that comments and
 * the user's own layout stay. Only the comments inside an entry that is removed go with it.
 */
import { isDeepStrictEqual } from 'node:util';
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  visit,
  type YAMLMap,
  YAMLSeq,
} from 'yaml';

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const joined = (comments: (string | null | undefined)[]): string | undefined =>
  comments.filter(Boolean).join('\n') || undefined;

/** The node that holds the lines of comment above an entry of a list or a mapping. */
const headOf = (item: unknown): Node => (isNode(item) ? item : ((item as Pair).key as Node));

/** Lines of comment above a removed entry may be about those after it, so they move on. */
function replaceItems(collection: YAMLMap | YAMLSeq, items: unknown[]): void {
  let homeless: string | undefined;
  for (const item of collection.items) {
    const head = headOf(item);
    homeless = joined([homeless, head.commentBefore]);
    if (!items.includes(item)) continue;
    head.commentBefore = homeless;
    homeless = undefined;
  }
  collection.comment = joined([homeless, collection.comment]);
  collection.items = items;
}

/** A new node in the place of one of another form, with all the comments of that. */
function inPlaceOf(document: Document, old: unknown, value: unknown): Node {
  const node = document.createNode(value, { aliasDuplicateObjects: false });
  if (!isNode(old)) return node;
  const comments: (string | null | undefined)[] = [];
  visit(old, { Node: (_, part) => void comments.push(part.commentBefore, part.comment) });
  const side = isScalar(node) && isScalar(old) && !old.commentBefore ? 'comment' : 'commentBefore';
  return Object.assign(node, { [side]: joined(comments), anchor: Object(old).anchor });
}

function mergeMapping(document: Document, map: YAMLMap, value: Record<string, unknown>): void {
  const pairs = Object.entries(value).map(([key, part]) => {
    const pair = map.items.find((known) => String(known.key) === key);
    if (pair === undefined) return document.createPair(key, part);
    pair.value = merged(document, pair.value, part);
    return pair;
  });
  replaceItems(map, pairs);
}

const sharedFields = (a: unknown, b: unknown): number =>
  isMapping(a) && isMapping(b)
    ? Object.keys(a).filter((key) => isDeepStrictEqual(a[key], b[key])).length
    : 0;

/** An entry is found wherever it has moved: by being the same, or else by the most fields in common. */
function mergeList(document: Document, list: YAMLSeq, values: unknown[]): void {
  const spare = new Map(list.items.map((item) => [item, (item as Node).toJS(document)]));
  const found: unknown[] = values.map(() => undefined);
  const pairOff = (likeness: (old: unknown, value: unknown) => number): void => {
    for (const [at, value] of values.entries()) {
      if (found[at]) continue;
      let most = 0;
      for (const [item, old] of spare) {
        const score = likeness(old, value);
        if (score > most) [most, found[at]] = [score, item];
      }
      spare.delete(found[at]);
    }
  };
  pairOff((old, value) => Number(isDeepStrictEqual(old, value)));
  pairOff(sharedFields);
  pairOff(() => 1);
  // The lines above the first entry belong to the list, so they must be given to it if it moves.
  const [first] = list.items as Node[];
  if (found.indexOf(first) > 0 && found[0] !== undefined) {
    first.commentBefore = list.commentBefore;
    list.commentBefore = undefined;
  }
  replaceItems(
    list,
    values.map((value, at) => merged(document, found[at], value)),
  );
}

function merged(document: Document, old: unknown, value: unknown): unknown {
  // The order of keys counts too: that of `pmf.names` is the order of the factors.
  if (isNode(old) && JSON.stringify(old.toJS(document)) === JSON.stringify(value)) return old;
  if (isMap(old) && isMapping(value)) mergeMapping(document, old, value);
  else if (isSeq(old) && Array.isArray(value)) mergeList(document, old, value);
  else if (isMap(old) && Array.isArray(value) && isMapping(value[0])) {
    // One entry stood for a list of one.
    const list = Object.assign(new YAMLSeq(), { items: [old] });
    mergeList(document, list, value);
    return list;
  } else if (isScalar(old) && typeof value !== 'object' && typeof value === typeof old.value) {
    Object.assign(old, { value, source: undefined, minFractionDigits: undefined });
  } else return inPlaceOf(document, old, value);
  return old;
}

/** The place in `parent` of the entry with this key. YAML reads a key such as 43 as a number. */
function placeOf(parent: YAMLMap | YAMLSeq, key: string): number {
  if (isMap(parent)) return parent.items.findIndex((pair) => String(pair.key) === key);
  return /^\d+$/.test(key) && Number(key) < parent.items.length ? Number(key) : -1;
}

function withValueAt(document: Document, old: unknown, keys: string[], value: unknown): unknown {
  if (keys.length === 0) return merged(document, old, value);
  // What an alias stands for is copied, so that its other uses stay as they are.
  const start = isAlias(old) ? old.toJS(document) : {};
  const parent = (isCollection(old) ? old : inPlaceOf(document, old, start)) as YAMLMap | YAMLSeq;
  const [key, ...rest] = keys;
  const place = placeOf(parent, key);
  if (value === null && place < 0) return old;
  if (value === null && rest.length === 0) replaceItems(parent, parent.items.toSpliced(place, 1));
  else if (isSeq(parent)) {
    const at = place < 0 ? parent.items.length : place;
    parent.items[at] = withValueAt(document, parent.items[at], rest, value);
  } else if (place < 0)
    parent.items.push(document.createPair(key, withValueAt(document, undefined, rest, value)));
  else parent.items[place].value = withValueAt(document, parent.items[place].value, rest, value);
  return parent;
}

/** Null removes the entry. A number among the keys may be a place in a list. */
export function setInDocument(document: Document, keys: string[], value: unknown): void {
  const plain = JSON.parse(JSON.stringify(value ?? null));
  document.contents = withValueAt(document, document.contents, keys, plain) as Node;
}
