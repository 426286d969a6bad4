import { hasEndMark, MOST_PARTS, type Outliner } from './outline.js';
import { exifSaysTurned } from './tiff-directory.js';

const APP1 = 0xe1;
const START_OF_SCAN = 0xda;
const END_OF_IMAGE = Buffer.from([0xff, 0xd9]);
const FRAMES = new Set([0xc0, 0xc1, 0xc2, 0xc3, 0xc9, 0xca, 0xcb]);
/** How many stray or fill bytes may stand between two segments. Decoders skip them too. */
const LONGEST_GAP = 256;

/** Steps over the segments, so that any amount of EXIF or ICC data may come before the size. */
export const outlineJpeg: Outliner = async (content) => {
  let frame: Buffer | undefined;
  let isTurned: boolean | undefined;
  for (let at = 2, parts = 0; parts < MOST_PARTS; parts++) {
    const ahead = await content.read(at, LONGEST_GAP);
    const gap = ahead.findIndex((byte, i) => byte === 0xff && (ahead[i + 1] ?? 0) % 0xff !== 0);
    if (gap === -1 || gap + 4 > ahead.length) return undefined;
    const [marker, start] = [ahead[gap + 1]!, at + gap];
    const length = 2 + ahead.readUInt16BE(gap + 2);
    at = start + length;
    if (length < 4) return undefined;
    if (marker === START_OF_SCAN) {
      if (frame === undefined || !(await hasEndMark(content, END_OF_IMAGE, at))) return undefined;
      return { sizeBytes: Buffer.concat([content.header.subarray(0, 2), frame]), isTurned };
    }
    if (FRAMES.has(marker)) frame ??= await content.read(start, length);
    if (marker === APP1 && isTurned === undefined) {
      const body = await content.read(start + 4, length - 4);
      if (body.toString('latin1', 0, 4) === 'Exif') isTurned = await exifSaysTurned(body);
    }
  }
  return undefined;
};
