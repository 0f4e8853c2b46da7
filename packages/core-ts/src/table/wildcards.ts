/** Whether a name fits a pattern in which `*` stands for any text. */
function fits(pattern: string, name: string): boolean {
  const [first, ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === pattern;
  let at = name.startsWith(first) ? first.length : Number.POSITIVE_INFINITY;
  for (const part of rest)
    at = name.includes(part, at) ? name.indexOf(part, at) + part.length : Number.POSITIVE_INFINITY;
  return at <= name.length - last.length && name.endsWith(last);
}

/** Letter case counts for a pattern that fits some name as it is written, since CO is not Co. */
export function columnFilter(patterns: string[] | undefined, names: string[]): (name: string) => boolean {
  if (patterns === undefined) return () => true;
  const tests = patterns.map((pattern) => {
    const isExact = names.some((name) => fits(pattern, name));
    return (name: string): boolean => (isExact ? fits(pattern, name) : fits(pattern.toLowerCase(), name.toLowerCase()));
  });
  return (name) => tests.some((test) => test(name));
}
