import type { Content } from '../content.js';

/** The first directory of a TIFF file, or of EXIF data, which has the same layout. */
export interface Directory {
  /** The file's first 8 bytes and the directory, as if nothing stood between them. */
  joined: Buffer;
  /** The last of the tag's numbers. `undefined` if there is no such tag, NaN if it is cut off. */
  last(tag: number): Promise<number | undefined>;
}

const ENTRY = 12;
const SHORT = 3;
const ORIENTATION = 274;

export async function readDirectory(read: Content['read']): Promise<Directory | undefined> {
  const head = await read(0, 8);
  if (head.length < 8) return undefined;
  const isBigEndian = head[0] === 0x4d;
  const number = (bytes: Buffer, at: number, width: number): number => {
    if (at + width > bytes.length) return NaN;
    return isBigEndian ? bytes.readUIntBE(at, width) : bytes.readUIntLE(at, width);
  };
  if (number(head, 2, 2) !== 42) return undefined;
  const start = number(head, 4, 4);
  const length = 2 + ENTRY * number(await read(start, 2), 0, 2);
  if (Number.isNaN(length)) return undefined;
  const entries = await read(start, length);
  if (entries.length < length) return undefined;

  const pointer = Buffer.from(isBigEndian ? [0, 0, 0, 8] : [8, 0, 0, 0]);
  return {
    joined: Buffer.concat([head.subarray(0, 4), pointer, entries]),
    async last(tag) {
      for (let at = 2; at < length; at += ENTRY) {
        if (number(entries, at, 2) !== tag) continue;
        const width = number(entries, at + 2, 2) === SHORT ? 2 : 4;
        const skip = width * Math.max(0, number(entries, at + 4, 4) - 1);
        // Numbers that fit in the entry stand there; else it holds their offset.
        if (skip + width <= 4) return number(entries, at + 8 + skip, width);
        return number(await read(number(entries, at + 8, 4) + skip, width), 0, width);
      }
      return undefined;
    },
  };
}

/** Orientations 5 to 8 swap width and height. */
export async function saysTurned(directory: Directory | undefined): Promise<boolean> {
  const orientation = (await directory?.last(ORIENTATION)) ?? 1;
  return orientation >= 5 && orientation <= 8;
}

/** Broken EXIF data turns nothing, as in a browser. */
export async function exifSaysTurned(exif: Buffer): Promise<boolean> {
  const tiff = exif.subarray(exif.toString('latin1', 0, 4) === 'Exif' ? 6 : 0);
  return saysTurned(await readDirectory(async (at, length) => tiff.subarray(at, at + length)));
}
