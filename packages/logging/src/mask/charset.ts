import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

const DECLARED = /;\s{0,8}charset\s{0,8}=\s{0,8}["']?([\w.:-]{1,40})/i;
const XML_DECLARED = /^<\?xml[^>]{0,80}encoding\s{0,8}=\s{0,8}["']([\w.:-]{1,40})/;
/** Control characters that text does not have. */
// eslint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x0e-\x1a]/;

/**
 * The text of a body, or `undefined` if it has none that the redactor could read. The bytes count
 * for more than the label: text decoded the wrong way hides its keys, and can be turned back.
 * If the body was `cut`, a last half character is left out.
 */
export function decodeText(bytes: Buffer, contentType: string, cut: boolean): string | undefined {
  const whole = cut ? withoutHalfCharacter(bytes) : bytes;
  const utf8 = whole.toString();
  const hasZeros = utf8.includes('\0');
  // Valid UTF-8 is almost never meant as anything else.
  if (!hasZeros && (!utf8.includes('\uFFFD') || isUtf8(whole)) && !isForeign(contentType, utf8)) {
    return utf8.charCodeAt(0) === 0xfeff ? utf8.slice(1) : utf8;
  }

  const declared = DECLARED.exec(contentType)?.[1] ?? XML_DECLARED.exec(utf8)?.[1];
  const text = decodeAs(wideCharset(bytes, declared) ?? narrowCharset(declared, utf8), bytes, cut);
  return text === undefined || BINARY.test(text) ? undefined : text;
}

/** Charsets that use only ASCII bytes, and mean other letters by them. */
function isForeign(contentType: string, text: string): boolean {
  return text !== '' && /charset\W{1,8}(?:utf-?7|iso-2022)/i.test(contentType);
}

function wideCharset(bytes: Buffer, declared = ''): string | undefined {
  const firstZero = bytes.indexOf(0);
  const mark = bytes.length >= 2 ? bytes.readUInt16BE() : 0;
  if (mark === 0xfffe || mark === 0xfeff) {
    // A mark before plain ASCII is a lie, and would turn each two letters into one ideograph.
    if (firstZero === -1 && /^[\s -~]{8}/.test(bytes.toString('latin1', 2, 10))) return 'utf-8';
    return mark === 0xfffe ? 'utf-16le' : 'utf-16be';
  }
  const zeros = [0, 0];
  for (let at = 0; at < Math.min(bytes.length, 512); at++) zeros[at % 2]! += Number(!bytes[at]);
  const [even, odd] = zeros as [number, number];
  if (Math.max(even, odd) * 4 < Math.min(bytes.length, 512)) {
    const seemsNarrow = /^[\s -~]{8}/.test(bytes.toString('latin1', 0, 8));
    return isWide(declared) && !seemsNarrow ? declared : undefined;
  }
  return odd >= even ? 'utf-16le' : 'utf-16be';
}

function narrowCharset(declared: string | undefined, asUtf8: string): string {
  if (declared !== undefined && !isWide(declared) && !/^utf-?8$/i.test(declared)) return declared;
  // With no right UTF-8 sequence anywhere, it is most likely a Western code page.
  return /[^\p{ASCII}\uFFFD]/u.test(asUtf8) ? 'utf-8' : 'windows-1252';
}

function isWide(charset: string): boolean {
  return /utf-?16|ucs-?2|unicode/i.test(charset);
}

function decodeAs(charset: string, bytes: Buffer, cut: boolean): string | undefined {
  try {
    return new TextDecoder(charset).decode(bytes, { stream: cut });
  } catch {
    return undefined;
  }
}

function withoutHalfCharacter(bytes: Buffer): Buffer {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back]!;
    if (byte < 0x80) break;
    if (byte < 0xc0) continue;
    const needed = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2;
    return back < needed ? bytes.subarray(0, -back) : bytes;
  }
  return bytes;
}
