import { isUtf8 } from 'node:buffer';
import { Unreadable } from './faults.js';

/** The text of a file in UTF-8 or UTF-16, with or without a byte-order mark. */
export function decode(bytes: Buffer): string {
  // A tool that adds a mark does not always see that there is one.
  return decodeAll(bytes).replace(/^\uFEFF+/, '');
}

function decodeAll(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^0000|^....0000$/.test(start)) {
    throw new Unreadable('this is UTF-32, or no text at all. Save it as UTF-8.', '1:1');
  }
  // Without a mark, the first character is ASCII, so one of its two bytes is zero.
  if (/^(?:fffe|..00)/.test(start)) return fromUtf16(bytes, false);
  if (/^(?:feff|00..)/.test(start)) return fromUtf16(bytes, true);

  const text = bytes.toString();
  if (isUtf8(bytes)) return text;
  const again = Buffer.from(text);
  const firstBad = bytes.findIndex((byte, index) => byte !== again[index]);
  const before = bytes.toString('utf8', 0, firstBad).replace(/\uFFFD$/, '');
  throw new Unreadable('this is not valid UTF-8. Save the file as UTF-8.', endOf(before));
}

function fromUtf16(bytes: Buffer, bigEndian: boolean): string {
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (bigEndian ? pairs.swap16() : pairs).toString('utf16le');
  const bad = text.search(/\p{Surrogate}/u);
  if (bad === -1 && pairs.length === bytes.length) return text;
  const before = bad === -1 ? text : text.slice(0, bad);
  throw new Unreadable('this is not valid UTF-16. Save the file as UTF-8.', endOf(before));
}

function endOf(text: string): string {
  const lines = text.replace(/^\uFEFF+/, '').split(/\r\n?|\n/);
  return `${lines.length}:${lines.at(-1)!.length + 1}`;
}
