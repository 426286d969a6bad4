import type { Content } from '../content.js';
import { MOST_PARTS, type Outliner } from './outline.js';

interface Box {
  type: string;
  start: number;
  end: number;
}

const LONGEST_META = 1024 * 1024;

/** HEIC and AVIF. They are turned by an `irot` property, which overrides their EXIF data. */
export const outlineHeif: Outliner = async (content) => {
  const top = await boxesIn(content, 0, content.size);
  const [brands, meta] = [top[0], top.find(({ type }) => type === 'meta')];
  if (brands === undefined || meta === undefined) return undefined;
  const data = top.filter(({ type }) => type === 'mdat');
  if (data.length === 0 || data.some(({ end }) => end > content.size)) return undefined;
  if (meta.end > content.size || brands.end + meta.end - meta.start > LONGEST_META)
    return undefined;

  // A `meta` box has four bytes of version and flags before its children.
  const described = await boxesIn(content, meta.start + 12, meta.end);
  const properties = await childrenOf(
    content,
    await childrenOf(content, described, 'iprp'),
    'ipco',
  );
  const rotation = properties.find(({ type }) => type === 'irot');
  const [quarters = 0] = rotation ? await content.read(rotation.start + 8, 1) : [];
  return {
    sizeBytes: Buffer.concat([
      await content.read(0, brands.end),
      await content.read(meta.start, meta.end - meta.start),
    ]),
    isTurned: quarters % 2 === 1,
  };
};

async function childrenOf(content: Content, boxes: Box[], parent: string): Promise<Box[]> {
  const box = boxes.find(({ type }) => type === parent);
  return box ? boxesIn(content, box.start + 8, box.end) : [];
}

async function boxesIn({ read }: Content, from: number, to: number): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let start = from; start + 8 <= to && boxes.length < MOST_PARTS;) {
    const head = Buffer.concat([await read(start, 16)], 16);
    // 0 stands for "to the end", and 1 for a 64-bit length after the type.
    const stated = head.readUInt32BE(0) || to - start;
    const length = stated === 1 ? Number(head.readBigUInt64BE(8)) : stated;
    if (length < 8) break;
    boxes.push({ type: head.toString('latin1', 4, 8), start, end: start + length });
    start += length;
  }
  return boxes;
}
