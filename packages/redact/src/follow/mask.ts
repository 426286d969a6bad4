import { backslashes, isEscaped, percents, type Encoding } from '../text/encodings.js';
import { endOfString } from '../text/json-tokens.js';
import type { Passage } from '../text/passage.js';
import { findFollowed, outsideEvidence, safeCut } from './find.js';
import type { Match } from './secret-set.js';

/** A stretch in which a value stands. Keys and punctuation lie between these. */
interface Stretch {
  start: number;
  end: number;
  isNumber?: boolean;
}

/** Masks the followed values that the scanners have left. Keys and syntax stay as they are. */
export function maskFollowed(passage: Passage, isKey?: boolean): void {
  const { text, job, cut, syntax } = passage;
  const safe = cut ? safeCut(job.rules, text) : text.length;
  if (safe < text.length) passage.dropFrom(safe);
  const matches = findFollowed(job.rules, text, isKey);
  if (matches.length === 0) return;
  const masked = locator(passage.mergedEdits());
  const left = outsideEvidence(
    matches.filter((match) => masked(match) === undefined),
    text,
  );
  if (left.length === 0) return;

  const isJson = syntax === 'text' && isJsonText(text, cut);
  const values = isJson ? jsonValues(text) : syntax !== 'text' && formValues(text);
  const valueAround = values && locator(values);
  const encoding = isJson ? backslashes : values ? percents : undefined;
  for (const match of left) {
    const value = valueAround ? valueAround(match) : isName(text, match) ? undefined : match;
    if (value === undefined) continue;
    if ((value as Stretch).isNumber) replace(passage, value, match.entry.secret, encoding, '"');
    else
      replace(
        passage,
        isJson ? wholeEscapes(text, match) : match,
        match.entry.secret,
        encoding,
        '',
      );
  }
}

function replace(
  passage: Passage,
  { start, end }: Stretch,
  secret: string,
  encoding: Encoding | undefined,
  quote: string,
): void {
  const mask = passage.job.rules.censor(secret, undefined);
  passage.edits.push({ start, end, mask: quote + (encoding?.encode(mask) ?? mask) + quote });
}

/** Gives what finds the stretch that holds a match. Both come in order. */
function locator(stretches: readonly Stretch[]): (match: Match) => Stretch | undefined {
  let index = 0;
  return ({ start, end }) => {
    while (index < stretches.length && stretches[index]!.end <= start) index++;
    const stretch = stretches[index];
    return stretch && stretch.start <= start && end <= stretch.end ? stretch : undefined;
  };
}

function isJsonText(text: string, cut: boolean): boolean {
  if (!/^\s{0,256}(?:"|\{\s{0,256}"|\[\s{0,256}(?:["{[\d-]|true|false|null))/.test(text))
    return false;
  try {
    return (cut && !text.startsWith('"')) || JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

function jsonValues(text: string): Stretch[] {
  const values: Stretch[] = [];
  const next = /"|[\w.+-]+/g;
  const colon = /\s*:/y;
  for (let token; (token = next.exec(text));) {
    const start = token.index;
    if (token[0] !== '"') {
      values.push({ start, end: next.lastIndex, isNumber: true });
      continue;
    }
    const end = (colon.lastIndex = next.lastIndex = endOfString(text, start));
    if (!colon.test(text)) values.push({ start: start + 1, end: end - 1 });
  }
  return values;
}

/** All but the names. A value that was pasted in unescaped may run over several fields. */
function formValues(text: string): Stretch[] {
  const values: Stretch[] = [];
  let start = 0;
  for (const { index, 0: name } of text.matchAll(/(?<=^|[?&])[\w.[\]%-]{1,128}=(?![=&]|$)/g)) {
    values.push({ start, end: index });
    start = index + name.length;
  }
  return [...values, { start, end: text.length }];
}

/** In other text: the name of an XML element, or a key of JSON that stands among other things. */
function isName(text: string, { start, end, entry: { secret } }: Match): boolean {
  if (!/^[\w.-]{1,64}$/.test(secret)) return false;
  const [before, after] = [text.slice(Math.max(0, start - 64), start), text.slice(end, end + 64)];
  if (/[{,]\s*"[\w.-]*$/.test(before)) return /^[\w.-]*":/.test(after);
  return (
    /^[A-Za-z]+$/.test(secret) && /<\/?[\w:]*$/.test(before) && /^\w*(?:\/?>| [\w:]+=)/.test(after)
  );
}

/** A mask that took half of `\u00e9` would leave no JSON. */
function wholeEscapes(text: string, { start, end }: Match): Stretch {
  const escapeOver = (index: number): number | undefined => {
    const half = /\\(?:u[\da-f]{0,3})?$/i.exec(text.slice(Math.max(0, index - 5), index))?.[0];
    return half && !isEscaped(text, index - half.length) ? index - half.length : undefined;
  };
  const last = escapeOver(end);
  return {
    start: escapeOver(start) ?? start,
    end: last === undefined ? end : last + (text[last + 1] === 'u' ? 6 : 2),
  };
}
