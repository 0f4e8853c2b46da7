/** The command that does what a click did. */
import { shellWord } from '@ermine-ams/core/internal/notices';
import { findOption, flagOf, formatOption } from '@ermine-ams/core/internal/query';

function flagsOf(options: object): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const flag = flagOf(name);
    if (value === undefined || value === false) return [];
    if (value === true) return flag;
    // A list that is no option of a query is that of a flag that is given once for each item.
    const option = findOption(name);
    const isRepeated = option === undefined || option.kind.isRepeated;
    const texts = isRepeated ? [value].flat().map(String) : [formatOption(name, value)];
    return texts.map((text) => `${flag}${text.startsWith('-') ? '=' : ' '}${shellWord(text)}`);
  });
}

export function commandLine(words: string[], folder: string, options: object = {}): string {
  return ['ermine', ...words.map(shellWord), '-p', shellWord(folder), ...flagsOf(options)].join(
    ' ',
  );
}
