import type { Outliner } from './outline.js';

const HEAD = 13;
const TRAILER = 0x3b;
const PADDING = [0x00, 0x0a, 0x0d, 0x20];
const LONGEST_PADDING = 4096;

/** A whole GIF ends in an empty block and the trailer. */
export const outlineGif: Outliner = async ({ size, header, read }) => {
  const tail = await read(Math.max(HEAD, size - LONGEST_PADDING), LONGEST_PADDING);
  const last = tail.findLastIndex((byte) => !PADDING.includes(byte));
  const isWhole = tail[last] === TRAILER && tail[last - 1] === 0;
  return isWhole ? { sizeBytes: header.subarray(0, HEAD) } : undefined;
};
