import { makeDay, type Day } from './day.js';

/** One way to write a day. */
export interface DayFormat {
  pattern: string;
  read(text: string): Day | undefined;
  write(day: Day): string;
}

const TOKENS = new Map<string, { part: keyof Day; digits: string }>([
  ['yyyy', { part: 'year', digits: '4' }],
  ['MM', { part: 'month', digits: '2' }],
  ['M', { part: 'month', digits: '1,2' }],
  ['dd', { part: 'day', digits: '2' }],
  ['d', { part: 'day', digits: '1,2' }],
]);
const PIECE = /([a-zA-Z\d])\1*|[^a-zA-Z\d]/g;
const ALPHANUMERIC = /^[a-zA-Z\d]/;

/** Reads a pattern such as `dd/MM/yyyy`. `undefined` if it does not name one day beyond doubt. */
export function parseDayFormat(pattern: string): DayFormat | undefined {
  const pieces: string[] = pattern.match(PIECE) ?? [];
  const parts = pieces.filter((piece) => ALPHANUMERIC.test(piece)).map((p) => TOKENS.get(p)?.part);
  if (parts.toSorted().join() !== 'day,month,year') return undefined;
  // Without a separator, 1112024 could be 1 November or 11 January.
  const runsOn = (piece: string, at: number): boolean =>
    /^[Md]$/.test(piece) && [pieces[at - 1], pieces[at + 1]].some((next) => TOKENS.has(next ?? ''));
  if (pieces.some(runsOn)) return undefined;

  const shape = new RegExp(`^${pieces.map(sourceOf).join('')}$`);
  return {
    pattern,
    read(text) {
      const found = shape.exec(text)?.groups;
      return found && makeDay(Number(found.year), Number(found.month), Number(found.day));
    },
    write: (day) => pieces.map((piece) => written(piece, day)).join(''),
  };
}

function sourceOf(piece: string): string {
  const token = TOKENS.get(piece);
  return token ? `(?<${token.part}>\\d{${token.digits}})` : `\\${piece}`;
}

function written(piece: string, day: Day): string {
  const token = TOKENS.get(piece);
  return token ? String(day[token.part]).padStart(piece.length, '0') : piece;
}

export const ISO_DAY = parseDayFormat('yyyy-MM-dd')!;
