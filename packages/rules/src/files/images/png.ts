import { crc32 } from 'node:zlib';
import { CHUNK } from '../content.js';
import { hasEndMark, MOST_PARTS, type Outliner } from './outline.js';
import { exifSaysTurned } from './tiff-directory.js';

/** The signature, and the IHDR chunk with its checksum. */
const HEAD = 33;
const IEND = Buffer.from('0000000049454e44ae426082', 'hex');

export const outlinePng: Outliner = async (content) => {
  const head = content.header.subarray(0, HEAD);
  if (head.length < HEAD || crc32(head.subarray(12, 29)) !== head.readUInt32BE(29))
    return undefined;
  let isTurned = false;
  for (let at = HEAD, parts = 0; parts < MOST_PARTS; parts++) {
    const chunk = await content.read(at, 8);
    if (chunk.length < 8) return undefined;
    const [length, type] = [chunk.readUInt32BE(0), chunk.toString('latin1', 4)];
    if (type === 'eXIf') {
      isTurned = await exifSaysTurned(await content.read(at + 8, Math.min(length, CHUNK)));
    }
    at += 12 + length;
    if (type === 'IDAT') {
      return (await hasEndMark(content, IEND, at)) ? { sizeBytes: head, isTurned } : undefined;
    }
  }
  return undefined;
};
