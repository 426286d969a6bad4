import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from './decode.js';
import { Unreadable, type Faults } from './faults.js';
import { parse, type Node } from './parse.js';

const MAX_BYTES = 1024 * 1024;

/** The paths of those of `names` that are in the directory, in any letter case. */
export function findFiles(directory: string, names: string[], faults: Faults): string[] {
  let entries: string[];
  try {
    entries = readdirSync(directory);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const isAbsent = code === 'ENOENT' || code === 'ENOTDIR';
    faults.add(directory, isAbsent ? 'there is no such directory.' : `cannot be listed (${code}).`);
    return [];
  }
  // What loads on Windows and macOS must not be skipped on Linux, with its list of secrets.
  return names.flatMap((name) => {
    const found = entries.filter((entry) => entry.toLowerCase() === name.toLowerCase()).sort();
    if (found.length > 1) {
      faults.add(directory, `${found.join(' and ')} differ only in letter case. Keep one.`);
    }
    return found.slice(0, 1).map((entry) => join(directory, entry));
  });
}

/** Gives `undefined` for an empty file, and for one that has a fault. */
export function readFile(file: string, faults: Faults): Node | undefined {
  try {
    return parse(decode(readBytes(file)), (position) => `${file}:${position}`);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (error instanceof Unreadable) {
      faults.add(error.position ? `${file}:${error.position}` : file, error.message);
    } else if (code === undefined) throw error;
    else faults.add(file, `cannot be read (${code}).`);
    return undefined;
  }
}

function readBytes(file: string): Buffer {
  // Opening a named pipe would wait for ever.
  if (!statSync(file).isFile()) throw new Unreadable('this is not a regular file.');
  const bytes = Buffer.allocUnsafe(MAX_BYTES + 1);
  const descriptor = openSync(file, 'r');
  try {
    for (let size = 0; size <= MAX_BYTES;) {
      const count = readSync(descriptor, bytes, size, bytes.length - size, size);
      if (count === 0) return bytes.subarray(0, size);
      size += count;
    }
  } finally {
    closeSync(descriptor);
  }
  throw new Unreadable('the file is larger than the limit of 1 MiB.');
}
