import { CHUNK, type Content } from './content.js';

/** Control characters that no editor or spreadsheet writes. */
// eslint-disable-next-line no-control-regex
const BINARY = /[\x00-\x08\x0e-\x19]/;

/** UTF-16 is known by its byte-order mark alone: without one, it looks like binary data. */
function utf16Of([first, second]: Buffer): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

/** The header as text, if it is text. A code page's own letters come out wrong, which is harmless. */
export function textOf(header: Buffer): string | undefined {
  const text = new TextDecoder(utf16Of(header)).decode(header);
  return BINARY.test(text) ? undefined : text;
}

/** The zero bytes that are half of a UTF-16 character do not count. */
export async function hasNullCharacter(content: Content, signal: AbortSignal): Promise<boolean> {
  const isUtf16 = utf16Of(content.header) !== undefined && content.size % 2 === 0;
  for (let offset = 0; offset < content.size; offset += CHUNK) {
    signal.throwIfAborted();
    const chunk = await content.read(offset, CHUNK);
    if (isUtf16 ? chunk.toString('utf16le').includes('\0') : chunk.includes(0)) return true;
  }
  return false;
}
