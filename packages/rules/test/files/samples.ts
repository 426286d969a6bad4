import { crc32, deflateSync } from 'node:zlib';
import { uploadedFile } from '../../dist/files/uploaded-file.js';

/** Joins Buffers, lists of bytes and Latin-1 text. */
export const bytes = (...parts) =>
  Buffer.concat(
    parts.map((part) =>
      typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part),
    ),
  );
const le = (number, width = 4) =>
  Array.from({ length: width }, (_, at) => (number >>> (8 * at)) & 0xff);
const be = (number, width = 4) => le(number, width).reverse();
const filler = (length) => Buffer.alloc(length, 1);

export function upload(content, name = 'sample', type = 'application/octet-stream') {
  const buffer = Buffer.from(content);
  return uploadedFile({ name, type, size: buffer.length, buffer });
}

/** What a client could send in place of a file. */
export const NO_FILES = [
  { name: 'a.pdf', type: 'application/pdf', size: 9, path: import.meta.filename },
  { ...upload('%PDF-1.7\n', 'a.pdf') },
  new Blob(['%PDF-1.7\n']),
  'a.pdf',
  9,
  [],
];

export const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"></svg>';

/** A TIFF header and directory of SHORT or LONG tags, with `gap` bytes between the two. */
function directory(tags, { gap = 0, order = le } = {}) {
  const entries = Object.entries(tags).map(([tag, value]) =>
    value > 0xffff
      ? bytes(order(tag, 2), order(4, 2), order(1), order(value))
      : bytes(order(tag, 2), order(3, 2), order(1), order(value, 2), [0, 0]),
  );
  const head = bytes(order === le ? 'II' : 'MM', order(42, 2), order(8 + gap));
  return bytes(head, filler(gap), order(entries.length, 2), ...entries, le(0));
}

const exif = (orientation) => directory({ 274: orientation }, { order: be });

export function png(width, height, { orientation = 0, metadata = 0 } = {}) {
  const chunk = (type, data) => bytes(be(data.length), type, data, be(crc32(bytes(type, data))));
  return bytes(
    '\x89PNG\r\n\x1a\n',
    chunk('IHDR', bytes(be(width), be(height), [1, 0, 0, 0, 0])),
    metadata ? chunk('tEXt', bytes('Comment\0', filler(metadata))) : [],
    orientation ? chunk('eXIf', exif(orientation)) : [],
    chunk('IDAT', deflateSync(Buffer.alloc((1 + Math.ceil(width / 8)) * height))),
    chunk('IEND', []),
  );
}

export function jpeg(width, height, { orientation = 0, metadata = 0 } = {}) {
  const segment = (marker, ...data) =>
    bytes([0xff, marker], be(bytes(...data).length + 2, 2), ...data);
  const frame = (w, h) => segment(0xc0, [8], be(h, 2), be(w, 2), [1, 1, 0x11, 0]);
  const thumbnail = bytes([0xff, 0xd8], frame(16, 12), [0xff, 0xd9]);
  const profile = Array(Math.ceil(metadata / 65_000)).fill(
    segment(0xe2, 'ICC_PROFILE\0', filler(65_000)),
  );
  return bytes(
    [0xff, 0xd8],
    segment(0xe0, 'JFIF\0', [1, 1, 0, 0, 1, 0, 1, 0, 0]),
    ...profile,
    orientation ? segment(0xe1, 'Exif\0\0', exif(orientation), thumbnail) : [],
    [0xff],
    frame(width, height),
    segment(0xda, [1, 1, 0, 0, 63, 0]),
    [0x12, 0xff, 0x00, 0x34, 0xff, 0xd9],
  );
}

export function gif(width, height) {
  const screen = bytes('GIF89a', le(width, 2), le(height, 2), [0x80, 0, 0, 0, 0, 0, 9, 9, 9]);
  return bytes(screen, ',', [0, 0, 0, 0, 1, 0, 1, 0, 0, 2, 2, 0x44, 1, 0], ';');
}

export function webp(width, height, { orientation = 0, metadata = 0 } = {}) {
  const chunk = (type, data) => bytes(type, le(data.length), data, filler(data.length % 2));
  const picture = chunk(
    'VP8L',
    bytes([0x2f], le(width - 1 + ((height - 1) << 14)), filler(1 + metadata)),
  );
  const canvas = chunk('VP8X', bytes(le(8), le(width - 1, 3), le(height - 1, 3)));
  const chunks = orientation ? [canvas, picture, chunk('EXIF', exif(orientation))] : [picture];
  return chunk('RIFF', bytes('WEBP', ...chunks));
}

export function bmp(width, height) {
  const rows = filler(Math.ceil(width / 4) * 4 * height);
  const info = bytes(le(40), le(width), le(-height), le(1, 2), le(8, 2), Buffer.alloc(24));
  return bytes('BM', le(54 + rows.length), le(0), le(54), info, rows);
}

export function tiff(width, height, { orientation = 1, metadata = 0 } = {}) {
  const strip = { 273: 8 + metadata + 66, 279: 10 };
  const tags = { 256: width, 257: height, 274: orientation, ...strip };
  return bytes(directory(tags, { gap: metadata }), filler(10));
}

const heif =
  (brand) =>
  (width, height, { orientation = 0, metadata = 0 } = {}) => {
    const box = (type, ...data) => bytes(be(bytes(...data).length + 8), type, ...data);
    const size = box('ispe', be(0), be(width), be(height));
    const rotation = box('irot', [{ 3: 2, 6: 3, 8: 1 }[orientation] ?? 0]);
    return bytes(
      box('ftyp', brand, be(0), 'mif1', brand),
      box('free', filler(metadata)),
      box('meta', be(0), box('iprp', box('ipco', size, rotation))),
      box('mdat', filler(20)),
    );
  };

export const IMAGES = { png, jpeg, gif, webp, bmp, tiff, avif: heif('avif'), heic: heif('heic') };

/** A ZIP whose entries are stored as they are. */
export function zip(entries) {
  let [body, listing] = [bytes(), bytes()];
  for (const [name, content] of Object.entries(entries)) {
    const data = Buffer.from(content);
    const sizes = bytes(
      le(crc32(data)),
      le(data.length),
      le(data.length),
      le(name.length, 2),
      [0, 0],
    );
    const fields = bytes(le(20, 2), Buffer.alloc(8), sizes);
    listing = bytes(
      listing,
      'PK\x01\x02',
      le(20, 2),
      fields,
      Buffer.alloc(10),
      le(body.length),
      name,
    );
    body = bytes(body, 'PK\x03\x04', fields, name, data);
  }
  const count = le(Object.keys(entries).length, 2);
  return bytes(
    body,
    listing,
    'PK\x05\x06',
    le(0),
    count,
    count,
    le(listing.length),
    le(body.length),
    [0, 0],
  );
}
