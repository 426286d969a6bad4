import { CHUNK } from '../content.js';
import { MOST_PARTS, type Outliner } from './outline.js';
import { exifSaysTurned } from './tiff-directory.js';

const HEAD = 30;
const PICTURES = ['VP8 ', 'VP8L', 'ANMF'];

export const outlineWebp: Outliner = async ({ size, header, read }) => {
  const end = 8 + header.readUInt32LE(4);
  if (end > size) return undefined;
  let hasPicture = false;
  let isTurned = false;
  for (let at = 12, parts = 0; at + 8 <= end && parts < MOST_PARTS; parts++) {
    const chunk = await read(at, 8);
    const [type, length] = [chunk.toString('latin1', 0, 4), chunk.readUInt32LE(4)];
    if (at + 8 + length > end) return undefined;
    if (type === 'EXIF')
      isTurned = await exifSaysTurned(await read(at + 8, Math.min(length, CHUNK)));
    hasPicture ||= PICTURES.includes(type);
    at += 8 + length + (length % 2);
  }
  // image-meta wants 30 bytes, and a tiny lossless image has fewer.
  return hasPicture ? { sizeBytes: Buffer.concat([header], HEAD), isTurned } : undefined;
};
