import { basename } from 'node:path';
import { asText, type Entry } from '../entry.js';

/**
 * Gives a function that names where an entry is from, if there are several such places: always
 * with several files, and in one file from its second container or host on.
 */
export function createInstanceNamer(
  files: readonly string[],
): (entry: Entry) => string | undefined {
  const fileCount = new Set(files).size;
  const areNamesDistinct = new Set(files.map((file) => basename(file))).size === fileCount;
  let first: string | undefined;
  let hasSeveral = false;
  return ({ container, fields, source }) => {
    const name = container ?? asText(fields.hostname);
    if (fileCount > 1) {
      const file = areNamesDistinct ? basename(source) : source;
      return container ?? (name === undefined ? file : `${name}/${file}`);
    }
    hasSeveral ||= name !== undefined && name !== (first ??= name);
    return hasSeveral ? name : undefined;
  };
}
