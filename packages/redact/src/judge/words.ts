const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{Lt}\p{M}]+/gu;
/** Shorter names need a word boundary on both sides: `japan` is no `pan`. */
const RUNS_TOGETHER_FROM = 5;
const SHARED_STEMS = ['card', 'pass', 'key', 'code', 'saml', 'social', 'seed', 'webhook'];

/** A name from a vocabulary. */
export interface Term {
  /** Its letters, run together. */
  letters: string;
  /** One of its words, which every key that matches contains. */
  stem: string;
  words: number;
}

/** A key's letters in lower case, and the offsets in them at which a word starts or ends. */
export interface Words {
  letters: string;
  boundaries: Set<number>;
}

export function wordsOf(key: string): string[] {
  return (key.match(WORD) ?? []).map((word) => word.toLowerCase());
}

export function split(key: string): Words {
  let letters = '';
  const boundaries = new Set([0]);
  for (const word of wordsOf(key)) boundaries.add((letters += word).length);
  return { letters, boundaries };
}

export function toTerm(name: string): Term {
  const words = wordsOf(name);
  // Few and rare stems keep most texts on the fast path: "card" is rarer than "number".
  const stem =
    words.find((word) => SHARED_STEMS.includes(word)) ??
    words.reduce((longest, word) => (word.length > longest.length ? word : longest), '');
  return { letters: words.join(''), stem, words: words.length };
}

/** Chinese and Japanese put no break between words. */
export function isLong({ letters }: Term): boolean {
  return letters.length >= RUNS_TOGETHER_FROM || letters >= '\u3000';
}

export function contains(
  { letters, boundaries }: Words,
  term: Term,
  insideWords: boolean,
): boolean {
  for (let at = -1; (at = letters.indexOf(term.letters, at + 1)) !== -1;) {
    if (insideWords || (boundaries.has(at) && boundaries.has(at + term.letters.length)))
      return true;
  }
  return false;
}

export function endsIn({ letters, boundaries }: Words, term: Term): boolean {
  return (
    letters.endsWith(term.letters) &&
    (isLong(term) || boundaries.has(letters.length - term.letters.length))
  );
}
