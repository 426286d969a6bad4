import type { Outliner } from './outline.js';
import { readDirectory, saysTurned } from './tiff-directory.js';

const STRIPS = { offsets: 273, lengths: 279 };
const TILES = { offsets: 324, lengths: 325 };

/** The first page counts. Its directory often comes after the pixels. */
export const outlineTiff: Outliner = async ({ size, read }) => {
  const directory = await readDirectory(read);
  if (directory === undefined) return undefined;
  for (const { offsets, lengths } of [STRIPS, TILES]) {
    const start = await directory.last(offsets);
    if (start !== undefined && start + ((await directory.last(lengths)) ?? 1) <= size) {
      return { sizeBytes: directory.joined, isTurned: await saysTurned(directory) };
    }
  }
  return undefined;
};
