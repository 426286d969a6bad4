import { endianness } from 'node:os';

export const OTHER = 0;
export const DIGIT = 27;
/** Other scripts share this many symbols, from here on. */
const [NON_ASCII, NON_ASCII_COUNT] = [28, 16];
const GROUPS = [' +-_', ':', '/', '\\', '%', '&', '\0', '$'];
/** How many symbols there are. The letters are 1 to 26. */
export const WIDTH = NON_ASCII + NON_ASCII_COUNT + GROUPS.length;

/** The symbol of each UTF-16 code unit. */
const SYMBOLS = new Uint8Array(65_536);
for (let code = 0; code < NON_ASCII_COUNT; code++) SYMBOLS[code] = NON_ASCII + code;
for (let size = NON_ASCII_COUNT; size < SYMBOLS.length; size *= 2)
  SYMBOLS.copyWithin(size, 0, size);
for (let code = 0; code < 128; code++) SYMBOLS[code] = asciiSymbol(String.fromCharCode(code));
// The scripts that have capitals: Latin, Greek, Cyrillic, Armenian and Georgian.
for (const [from, to] of [
  [0x80, 0x590],
  [0x1c90, 0x2000],
] as const) {
  for (let code: number = from; code < to; code++) {
    SYMBOLS[code] =
      NON_ASCII + (String.fromCharCode(code).toLowerCase().charCodeAt(0) % NON_ASCII_COUNT);
  }
}

function asciiSymbol(char: string): number {
  if (/[a-z]/i.test(char)) return char.charCodeAt(0) & 31;
  if (/\d/.test(char)) return DIGIT;
  const group = GROUPS.findIndex((chars) => chars.includes(char));
  return group === -1 ? OTHER : NON_ASCII + NON_ASCII_COUNT + group;
}

export function symbolAt(text: string, index: number): number {
  return SYMBOLS[text.charCodeAt(index)]!;
}

export interface Automaton<Found> {
  /** A state is a row's offset. At `row + symbol` stands the next row. */
  table: Uint16Array | Int32Array;
  /** The states from here on are reported. */
  firstLoudRow: number;
  /** The state depends on no more than this many of the last characters. */
  reach: number;
  /** Called, in order, for each character that leads to a loud row. Gives all found so far. */
  report(found: Found | undefined, text: string, index: number, row: number): Found | undefined;
}

export function runAutomaton<Found>(automaton: Automaton<Found>, text: string): Found | undefined {
  const { table, firstLoudRow, reach } = automaton;
  const { length } = text;
  if (Math.min(length, BLOCK) > 8 * reach) return runInBlocks(automaton, text);
  let found: Found | undefined;
  for (let index = 0, row = 0; index < length; index++) {
    row = table[row + SYMBOLS[text.charCodeAt(index)]!]!;
    if (row >= firstLoudRow) found = automaton.report(found, text, index, row);
  }
  return found;
}

const BLOCK = 4096;
/** With room for the last lane to run past the block's end. */
const codes = new Uint16Array(BLOCK + 4);
const codeBytes = Buffer.from(codes.buffer);
const IS_BIG_ENDIAN = endianness() === 'BE';

function runInBlocks<Found>(automaton: Automaton<Found>, text: string): Found | undefined {
  const { reach } = automaton;
  let found: Found | undefined;
  for (let offset = 0; offset + reach < text.length; offset += BLOCK - reach) {
    const length = codeBytes.write(text.slice(offset, offset + BLOCK), 'utf16le') >> 1;
    if (IS_BIG_ENDIAN) codeBytes.swap16();
    for (const lane of runLanes(automaton, length)) {
      for (let at = 0; at < lane.length; at += 2) {
        const index = lane[at]!;
        const isNew = index < length && (offset === 0 || index >= reach);
        if (isNew) found = automaton.report(found, text, offset + index, lane[at + 1]!);
      }
    }
  }
  return found;
}

/**
 * Each step has to wait for the look-up before it, so the processor gets four stretches of `codes`
 * at once, which takes a third of the time. They overlap by `reach`, to start in the right state.
 * Gives for each lane the index and the row, in turn, of its loud steps.
 */
function runLanes({ table, firstLoudRow, reach }: Automaton<unknown>, length: number): number[][] {
  const stride = (length - reach + 3) >> 2;
  const lanes: number[][] = [[], [], [], []];
  for (let step = 0, a = 0, b = 0, c = 0, d = 0; step < stride + reach; step++) {
    a = table[a + SYMBOLS[codes[step]!]!]!;
    b = table[b + SYMBOLS[codes[step + stride]!]!]!;
    c = table[c + SYMBOLS[codes[step + 2 * stride]!]!]!;
    d = table[d + SYMBOLS[codes[step + 3 * stride]!]!]!;
    if (a >= firstLoudRow) lanes[0]!.push(step, a);
    if (b >= firstLoudRow && step >= reach) lanes[1]!.push(step + stride, b);
    if (c >= firstLoudRow && step >= reach) lanes[2]!.push(step + 2 * stride, c);
    if (d >= firstLoudRow && step >= reach) lanes[3]!.push(step + 3 * stride, d);
  }
  return lanes;
}
