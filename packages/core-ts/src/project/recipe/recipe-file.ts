/** Reads and edits the recipe's text. Edits keep the user's comments and order. */

import { type Document, isMap, isNode, LineCounter, parseDocument } from 'yaml';
import { LIMITS } from '../../base/input-limits.ts';
import { ErmineError, throwIfAny } from '../../base/messages/ermine-error.ts';
import { type Place, problem } from '../../base/messages/notice.ts';
import { traitsOf } from './instrument-traits.ts';
import { FORMAT, type Recipe, recipeSchema } from './recipe.ts';
import { findTangledSet } from './set-limits.ts';
import { explainIssues } from './setting-refusals.ts';
import { setInDocument } from './yaml-edits.ts';
import { checkYaml } from './yaml-limits.ts';
import { parseWithSlips } from './yaml-slips.ts';

export const NEW_RECIPE = `# yaml-language-server: $schema=.ermine/recipe.schema.json
# Every choice that changes a number. What is not written here has its default.
format: ${FORMAT}
`;

function readDocument(text: string, path: string, lineCounter = new LineCounter()): Document {
  checkYaml(text, path);
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  throwIfAny(
    document.errors.map(
      (error) => `${path}, line ${lineCounter.linePos(error.pos[0]).line}: ${error.message}.`,
    ),
  );
  return document;
}

/** The library refuses aliases that would multiply without end. */
function plainValue(document: Document, path: string): unknown {
  try {
    return document.toJS();
  } catch (error) {
    throw new ErmineError(`${path}: ${(error as Error).message}.`);
  }
}

/** The instrument's own defaults take the place of the usual ones. */
function applyTraitDefaults(recipe: Recipe, document: Document): void {
  for (const [setting, value] of Object.entries(traitsOf(recipe).defaults)) {
    const keys = setting.split('.');
    if (document.hasIn(keys)) continue;
    const section = keys.slice(0, -1).reduce((parent, key) => Object(parent)[key], recipe);
    Object.assign(section, { [keys[keys.length - 1]]: value });
  }
}

/** `placeOf` may name another place than the file's line for a setting. */
export function parseRecipe(
  text: string,
  path: string,
  placeOf?: (setting: string) => string | undefined,
): Recipe {
  const lines = new LineCounter();
  const document = readDocument(text, path, lines);
  const settings = plainValue(document, path) ?? {};
  const result = parseWithSlips(recipeSchema, settings);
  const lineOf = (keys: PropertyKey[]): number | undefined => {
    const parent = document.getIn(keys.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find((pair) => String(pair.key) === String(keys.at(-1)))?.key
      : document.getIn(keys, true);
    if (isNode(node) && node.range) return lines.linePos(node.range[0]).line;
    return keys.length > 1 ? lineOf(keys.slice(0, -1)) : undefined;
  };
  const inFile = (keys: PropertyKey[]): Place => ({ file: path, line: lineOf(keys) });
  if (result.success) {
    const tangled = findTangledSet(result.data.sets);
    if (tangled)
      throw new ErmineError(`${tangled.fault}.`, {
        place: { ...inFile(['sets', tangled.name]), setting: `sets.${tangled.name}` },
      });
    applyTraitDefaults(result.data, document);
    const { cdceRefusal } = traitsOf(result.data);
    const given = placeOf?.('ce') ?? placeOf?.('vaporiser');
    if (cdceRefusal && String(result.data.ce).toLowerCase() === 'cdce')
      throw new ErmineError(`${cdceRefusal} Remove ce: cdce, and CE is 1.`, {
        place: { ...(given ? { file: given } : inFile(['ce'])), setting: 'ce' },
      });
    return result.data;
  }
  const refusals = explainIssues(result.error.issues, settings).map((refusal) => ({
    ...refusal,
    given: placeOf?.(refusal.path.join('.')),
  }));
  const notices = refusals.map(({ path: keys, setting, text: reason, given }) =>
    problem('bad-setting', reason, {
      place: { ...(given ? { file: given } : inFile(keys)), setting },
    }),
  );
  throw new ErmineError(notices, { usage: refusals.every(({ given }) => given) });
}

/** Sets each dotted key. Null removes a key, which brings back its default. */
export function editRecipe(text: string, path: string, changes: Record<string, unknown>): string {
  if (Object.keys(changes).length === 0) return text;
  const document = readDocument(text, path);
  for (const [key, value] of Object.entries(changes)) {
    const keys = key.split('.');
    if (keys.length > LIMITS.recipeDepth)
      throw new ErmineError(
        `A setting's name has more than the limit of ${LIMITS.recipeDepth} parts.`,
        {
          usage: true,
        },
      );
    setInDocument(document, keys, value);
  }
  return document.toString({ lineWidth: 0 });
}

/** Reads `KEY=VALUE`, where the value is written as in the recipe. */
export function parseAssignment(assignment: string): [key: string, value: unknown] {
  const [, key, text] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(assignment) ?? [];
  if (key === undefined)
    throw new ErmineError(`"${assignment}" is not KEY=VALUE, such as fit.weighted=false.`, {
      usage: true,
    });
  checkYaml(text, `The value of ${key}`);
  const document = parseDocument(text);
  if (document.errors.length > 0)
    throw new ErmineError(`Cannot read the value of ${assignment}. Write it as in ermine.yaml.`, {
      usage: true,
    });
  return [key, plainValue(document, `The value of ${key}`)];
}
