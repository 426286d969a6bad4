import type { Outliner } from './outline.js';

const OS2_HEADER = 12;
const HEADER_LENGTHS = [OS2_HEADER, 40, 52, 56, 64, 108, 124];
const UNCOMPRESSED = [0, 3, 6];

/** Its signature is only "BM", so the header must make sense and all rows must be there. */
export const outlineBmp: Outliner = async ({ size, header }) => {
  const length = header.length < 18 ? 0 : header.readUInt32LE(14);
  if (!HEADER_LENGTHS.includes(length) || header.length < 14 + length) return undefined;
  const pixels = pixelBytes(header, length === OS2_HEADER);
  const isWhole = pixels > 0 && header.readUInt32LE(10) + pixels <= size;
  return isWhole ? { sizeBytes: header.subarray(0, 14 + length) } : undefined;
};

function pixelBytes(header: Buffer, isOs2: boolean): number {
  if (!isOs2 && !UNCOMPRESSED.includes(header.readUInt32LE(30))) return header.readUInt32LE(34);
  const [width, height, bits] = isOs2
    ? [header.readUInt16LE(18), header.readUInt16LE(20), header.readUInt16LE(24)]
    : [header.readInt32LE(18), header.readInt32LE(22), header.readUInt16LE(28)];
  return Math.ceil((width * bits) / 32) * 4 * Math.abs(height);
}
