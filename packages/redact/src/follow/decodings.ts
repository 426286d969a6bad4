import {
  backslashes,
  decode,
  entities,
  offsetMapper,
  percents,
  type Escaping,
} from '../text/encodings.js';
import type { Match } from './secret-set.js';

const ESCAPINGS = [backslashes, percents, entities];
const MAX_ROUNDS = 3;

/** A text with one more layer of escapes undone. */
export interface Decoding {
  readonly text: string;
  readonly escaping?: Escaping;
  readonly outer?: Decoding;
}

export function hasEscapes(text: string): boolean {
  return text.includes('\\') || text.includes('%') || text.includes('&');
}

/**
 * The likeliest decodings first: each escaping alone, and then all of them in turn. To try them in
 * every order would take forty searches.
 */
export function* decodingsOf(text: string): Generator<Decoding> {
  const singles = ESCAPINGS.flatMap((escaping) => undo({ text }, escaping) ?? []);
  yield* singles;
  let last = singles[0];
  if (last === undefined) return;
  for (
    let turn = ESCAPINGS.indexOf(last.escaping!) + 1;
    turn < MAX_ROUNDS * ESCAPINGS.length;
    turn++
  ) {
    const next = undo(last, ESCAPINGS[turn % ESCAPINGS.length]!);
    if (next !== undefined) yield (last = next);
  }
}

function undo(outer: Decoding, escaping: Escaping): Decoding | undefined {
  const text = outer.text.includes(escaping.cue) ? decode(outer.text, escaping) : outer.text;
  return text === outer.text ? undefined : { text, escaping, outer };
}

/** Moves matches, which are in order, from a decoding to the text as it was written. */
export function asWritten(matches: Match[], { escaping, outer }: Decoding): Match[] {
  if (matches.length === 0 || escaping === undefined || outer === undefined) return matches;
  const [toStart, toEnd] = [offsetMapper(outer.text, escaping), offsetMapper(outer.text, escaping)];
  const moved: Match[] = [];
  let reached = 0;
  for (const { start, end, entry } of matches) {
    if (end > reached) moved.push({ start: toStart(start), end: toEnd((reached = end)), entry });
  }
  return asWritten(moved, outer);
}
