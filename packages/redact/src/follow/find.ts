import type { Rules } from '../rules.js';
import { asWritten, decodingsOf, hasEscapes } from './decodings.js';
import { ignoringLearned, shared } from './memory.js';
import { SHORTEST, type Match, type SecretSet } from './secret-set.js';

/** Values times decodings, for one text. A caller can make both as many as there may be. */
const MAX_SEARCHES = 512;
const NONE: readonly Match[] = [];

/** The places of `text` that repeat a secret of the process, or of the active context, in order. */
export function findFollowed(rules: Rules, text: string, isKey = false): readonly Match[] {
  const { memory, mode } = shared;
  if (!rules.follows || text.length < SHORTEST || mode === 'learn') return NONE;
  // No value that a caller chose is followed into a key.
  let found = mode === 'mask' && !isKey ? search(memory?.values, text) : NONE;
  found = joined(found, search(rules.environment, text));
  found = joined(found, search(shared.marked, text));
  found = joined(found, search(memory?.marked, text));
  return found.length > 1 ? found.toSorted(byStart) : found;
}

function joined(first: readonly Match[], second: readonly Match[]): readonly Match[] {
  return second.length === 0 ? first : first.concat(second);
}

/** Where a cut text must end, so that it does not end in the start of a secret. */
export function safeCut(rules: Rules, text: string): number {
  const memory = shared.memory;
  const learned = shared.mode === 'mask' ? memory?.values : undefined;
  const sets = rules.follows ? [learned, memory?.marked, rules.environment, shared.marked] : [];
  return Math.min(text.length, ...sets.map((set) => set?.startOfCutValue(text) ?? Infinity));
}

const byStart = (a: Match, b: Match): number => a.start - b.start;

function search(set: SecretSet | undefined, text: string): readonly Match[] {
  if (set === undefined || text.length < set.shortest) return NONE;
  let found = set.search(text);
  if (!hasEscapes(text)) return found;
  let searches = set.size;
  for (const decoding of decodingsOf(text)) {
    if (set.kind === 'learned' && (searches += set.size) > MAX_SEARCHES) break;
    found = found.concat(asWritten(set.search(decoding.text).sort(byStart), decoding));
  }
  return found;
}

/** A caller chooses a password, and must not be able to blank out the ids or the path with it. */
export function outsideEvidence(matches: readonly Match[], text: string): readonly Match[] {
  const evidenceOf = shared.memory?.evidence;
  if (evidenceOf === undefined || matches.length === 0) return matches;
  const evidence = ignoringLearned(evidenceOf);
  let left = matches;
  for (const whole of evidence) {
    if (typeof whole !== 'string' || whole.length < SHORTEST) continue;
    let at = text.indexOf(whole);
    if (at === -1) continue;
    left = left.filter(({ start, end, entry }) => {
      while (at !== -1 && at + whole.length <= start) at = text.indexOf(whole, at + whole.length);
      return entry.isCertain || at === -1 || at > start || end > at + whole.length;
    });
  }
  return left;
}
