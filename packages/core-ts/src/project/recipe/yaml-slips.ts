/**
 * YAML decides by itself whether a value is text or a number, and people do not notice: `ce: "0.8"`
 * is text, and `reason: 2024` is a number. Where a schema refuses such a value, it is read as the
 * other kind.
 */
import { parse } from 'yaml';
import type { z } from 'zod';

type Container = Record<PropertyKey, unknown>;

interface Refusal {
  path: PropertyKey[];
  wantsText: boolean;
}

const isContainer = (value: unknown): value is Container =>
  typeof value === 'object' && value !== null;

const NUMBER_OR_SWITCH = /^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|true|false)$/i;

export const isQuotedValue = (text: string): boolean => NUMBER_OR_SWITCH.test(text.trim());

/**
 * Where the value of a schema's path was written. The schema may have made a list of one item, or
 * a section of one value, which the path then passes through and the settings do not.
 */
function findWritten(
  settings: unknown,
  path: PropertyKey[],
): { parent: Container; key: PropertyKey } | undefined {
  let found: ReturnType<typeof findWritten>;
  let value = settings;
  for (const key of path) {
    if (!isContainer(value)) break;
    if (typeof key === 'number' && !Array.isArray(value)) continue;
    found = { parent: value, key };
    value = value[key];
  }
  return found;
}

/** What was written for the setting at a schema's path. */
export function writtenAt(settings: unknown, path: PropertyKey[]): unknown {
  const found = findWritten(settings, path);
  return found?.parent[found.key];
}

function asOtherKind(value: unknown, wantsText: boolean): unknown {
  if (typeof value === 'string') return isQuotedValue(value) ? parse(value) : value;
  return wantsText && (typeof value === 'number' || typeof value === 'boolean')
    ? `${value}`
    : value;
}

/** Each issue with its whole path, and with those of the alternatives of a union. */
function refusals(issues: readonly z.core.$ZodIssue[], start: PropertyKey[] = []): Refusal[] {
  return issues.flatMap((issue) => {
    const path = [...start, ...issue.path];
    const wantsText = issue.code === 'invalid_type' && issue.expected === 'string';
    const inner = issue.code === 'invalid_union' ? refusals(issue.errors.flat(), path) : [];
    return [{ path, wantsText }, ...inner.map((refusal) => ({ ...refusal, wantsText: false }))];
  });
}

/** Checks settings that were read from YAML, and corrects their slips in place. */
export function parseWithSlips<Schema extends z.ZodType>(
  schema: Schema,
  settings: unknown,
): z.ZodSafeParseResult<z.output<Schema>> {
  // Compiling the schema would take longer than the few parses that a command needs.
  const asWritten = schema.safeParse(settings, { jitless: true });
  if (asWritten.success) return asWritten;
  for (const { path, wantsText } of refusals(asWritten.error.issues)) {
    const found = findWritten(settings, path);
    if (found && Object.hasOwn(found.parent, found.key))
      found.parent[found.key] = asOtherKind(found.parent[found.key], wantsText);
  }
  return schema.safeParse(settings);
}
