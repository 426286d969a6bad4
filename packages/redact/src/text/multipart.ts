import { isSecretHere } from '../judge/values.js';
import { decodeKey } from './encodings.js';
import type { Passage } from './passage.js';

/** What stands for a file's content, such as `[FILE 1024 bytes]`. */
export function fileMark(bytes: number, complete: boolean): string {
  return `[FILE ${complete ? '' : 'at least '}${bytes} bytes]`;
}

const FILE_MARK = /^\[FILE (?:at least )?\d{1,16} bytes\]$/;
const FIRST_BOUNDARY = /^\uFEFF?\s{0,8}--([^\r\n]{1,200}?)[ \t]{0,8}\r?\ncontent-/i;
const TEXT_TYPE = /^(?:text\/|application\/(?:[\w.-]*\+)?(?:json|xml|x-www-form|graphql|http))/i;

/** The boundary that a multipart body opens with, or else the one that its content type names. */
export function boundaryOf(start: string, contentType = ''): string | undefined {
  const declared = /^\s*multipart\/.*?;\s*boundary\s*=\s*(?:"([^"]+)|([^\s;]+))/i.exec(contentType);
  return FIRST_BOUNDARY.exec(start)?.[1] ?? declared?.[1] ?? declared?.[2];
}

/** Whether a part with these headers is a file, or is written so that its text cannot be read. */
export function isFilePart(headers: string): boolean {
  const type = /^content-type:[ \t]*(.*)/im.exec(headers)?.[1];
  return (
    /;\s{0,8}filename\*?\s{0,8}=/i.test(headers) ||
    /^content-(?:transfer-)?encoding:(?![ \t]*(?:[78]bit|binary|identity))/im.test(headers) ||
    (type !== undefined && !TEXT_TYPE.test(type))
  );
}

const FIELD_NAME = /;\s{0,8}name\*?\s{0,8}=\s{0,8}(?:"((?:\\"|[^"]){0,1024})|([^\r\n;]*))/i;

/** Keeps the structure as it was sent, masks the secret fields, and leaves out the files. */
export function scanMultipart(passage: Passage, boundary: string): void {
  const { text } = passage;
  const delimiter = `\n--${boundary}`;
  const first = text.indexOf(delimiter.slice(1));
  passage.descend(0, first === -1 ? text.length : first, undefined);
  for (let start = first === -1 ? text.length : first; start < text.length;) {
    const next = text.indexOf(delimiter, start);
    scanPart(passage, start, endBefore(text, next));
    start = next === -1 ? text.length : next + 1;
  }
}

/** Where a part ends, given the line feed of the next delimiter, or -1 if there is none. */
function endBefore(text: string, lineFeed: number): number {
  return lineFeed === -1 ? text.length : lineFeed - Number(text[lineFeed - 1] === '\r');
}

function scanPart(passage: Passage, partStart: number, end: number): void {
  const part = passage.text.slice(partStart, end);
  const blankLine = /\r?\n\r?\n/.exec(part);
  if (blankLine === null) return passage.descend(partStart, end, undefined);

  const headers = part.slice(0, blankLine.index);
  passage.descend(partStart, partStart + headers.length, undefined);
  const start = partStart + headers.length + blankLine[0].length;
  const content = passage.text.slice(start, end);
  const field = FIELD_NAME.exec(headers);
  const key = decodeKey(field?.[1] ?? field?.[2] ?? '');
  if (isFilePart(headers)) {
    if (FILE_MARK.test(content)) return;
    const mask = fileMark(Buffer.byteLength(content), end < passage.text.length);
    passage.edits.push({ start, end, mask });
  } else if (passage.job.rules.keys.isSecret(key)) {
    passage.maskValue(start, end, { key });
  } else if (isSecretHere(passage.job.rules.keys.verdict(key), key, content, passage.job.signsIn)) {
    passage.mask(start, end, { key });
  } else {
    passage.descend(start, end, undefined);
  }
}

const LAST_BOUNDARY = /(--\S{1,72})[ \t]{0,8}\r?\n(?:[\w-]{1,64}:.*\r?\n){0,4}.*$/;

/** The end of a part that is quoted in other text. `header` is a place in one of its headers. */
export function partEnd(text: string, header: number, contentStart: number): number {
  const boundary = LAST_BOUNDARY.exec(text.slice(Math.max(0, header - 400), header))?.[1] ?? '--';
  return endBefore(text, text.indexOf(`\n${boundary}`, contentStart));
}
