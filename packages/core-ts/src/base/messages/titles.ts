/** A key such as `ptofDelay` or `mean_low` in words, for what has no title of its own. */
const SPELLINGS = new Map(
  'PToF ToF MS IE CE RIE HR PMF SNR RH O:C H:C N:C S:C OM:OC m/z'
    .split(' ')
    .map((word) => [word.replace(/[:/]/, '').toLowerCase(), word]),
);

export function titleOfKey(key: string): string {
  const words = key
    .split(/[_-]|(?<=[a-z])(?=[A-Z])/)
    .map((word) => SPELLINGS.get(word.toLowerCase()) ?? word.replace(/^[A-Z](?=[a-z])/, lowered));
  return words.join(' ').replace(/^[a-z](?=[a-z]{2}|[a-z] )/, (letter) => letter.toUpperCase());
}

const lowered = (letter: string): string => letter.toLowerCase();
