import { matchAt } from '../patterns/value-pattern.js';
import type { Passage } from './passage.js';

export const TABLE_TYPE = /^\s*\w+\/(?:x-)?(?:csv|tsv|(?:tab|comma)-separated-values)\b/i;

/** A cell's content, without its quotes. */
interface Cell {
  start: number;
  end: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
/** How many rows a title and notes may take up above the header. */
const HEADER_REACH = 10;
const LONGEST_NAME = 64;
const OPENING_QUOTE = /\uFEFF? {0,8}"/y;

/** Masks the cells below a secret heading. */
export function maskColumns(passage: Passage): void {
  // Each delimiter is tried, as to guess the wrong one would show the secrets.
  const layouts = DELIMITERS.map((delimiter) => layoutOf(passage.text, delimiter));
  const widest = Math.max(...layouts.map((layout) => layout.width));
  for (const layout of layouts) {
    if (layout.width === widest || layout.width > 1) maskBelowHeadings(passage, layout);
  }
}

interface Layout {
  delimiter: string;
  width: number;
  /** The first of the fullest rows. The header is no further down, but may have blank cells. */
  lastHeader: number;
}

function layoutOf(text: string, delimiter: string): Layout {
  const widths: number[] = [];
  for (const row of rowsOf(text, delimiter)) {
    if (widths.push(row.filter((cell) => cell.end > cell.start).length) === HEADER_REACH) break;
  }
  const width = Math.max(0, ...widths);
  return { delimiter, width, lastHeader: widths.indexOf(width) };
}

function maskBelowHeadings(passage: Passage, { delimiter, lastHeader }: Layout): void {
  const { text, job } = passage;
  const headings: (string | undefined)[] = [];
  let index = 0;
  for (const row of rowsOf(text, delimiter)) {
    const mayBeHeader = index++ <= lastHeader;
    if (!mayBeHeader && headings.length === 0) return;
    row.forEach(({ start, end }, column) => {
      const key = headings[column];
      if (key !== undefined) {
        if (end > start) passage.maskValue(start, end, { key });
      } else if (mayBeHeader && end - start <= LONGEST_NAME) {
        const name = text.slice(start, end).trim();
        if (!/[,;\t|]/.test(name) && job.rules.keys.isSecret(name)) headings[column] = name;
      }
    });
  }
}

function* rowsOf(text: string, delimiter: string): Generator<Cell[]> {
  let row: Cell[] = [];
  for (let at = 0; at <= text.length; at++) {
    const opening = matchAt(OPENING_QUOTE, text, at)?.[0].length ?? 0;
    const start = at + opening;
    const closing = opening > 0 ? closingQuote(text, start) : start;
    for (at = closing; at < text.length; at++) {
      if (text[at] === delimiter || text[at] === '\n' || text[at] === '\r') break;
    }
    row.push({ start, end: opening > 0 && at === closing + 1 ? closing : at });
    if (text[at] === delimiter) continue;
    if (text.startsWith('\r\n', at)) at++;
    yield row;
    row = [];
  }
}

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at !== -1 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at === -1 ? text.length : at;
}
