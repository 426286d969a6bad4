const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

const SHORTEST = 16;
/** Enough to tell. */
const SAMPLE = 256;
const TOKEN = /^[\w+/=.~:|!*$%@#^&-]+$/;
/** `uploads/2026/9f86d081.png`, `/run/secrets/db` and `arn:aws:…`: where something is kept. */
const LOCATION =
  /^(?:[.~]{0,2}\/)?[a-z][a-z\d_.-]{2,}\/|^(?:arn|urn|sha\d+):|\.(?:[a-z]{2,4}|mp\d)$/;
const HEX = /(?=[a-f]{0,15}\d)(?=\d{0,15}[a-f])[\da-f]{16}|[\da-f]{8}(?:-[\da-f]{4}){3}-/i;
/** As a product key is printed. */
const GROUPS = /^(?=.*\d[A-Z])(?=.*[A-Z]\d)(?:[A-Z\d]{4,8}-){3,8}[A-Z\d]{4,8}$/;
const PIECE = /[A-Z]?[a-z]{3,}|[A-Z]{4,}(?![a-z])/g;

export function isUuid(text: string): boolean {
  return text.length === 36 && UUID.test(text);
}

/** Whether a machine drew this value at random, as far as its characters can tell. */
export function looksRandom(value: string): boolean {
  if (value.length < SHORTEST) return false;
  const text = value.slice(0, SAMPLE);
  if (!TOKEN.test(text) || LOCATION.test(text)) return false;
  if (HEX.test(text) || GROUPS.test(text)) return true;
  const runs = text.split(/[^A-Za-z\d]+/).filter((run) => run.length >= 7 && /\D.*\D/.test(run));
  const letters = runs.join('');
  if (letters.length < 14) return false;
  const inWords = (runs.join(' ').match(PIECE) ?? []).filter(isWordLike).join('').length;
  const changes = letters.match(/[a-z]+|[A-Z]+|\d+/g)!.length;
  const isMixed = /\d\D+\d/.test(letters) && changes > 0.5 * letters.length;
  return isMixed || inWords < 0.6 * letters.replace(/\d{4,}/g, '').length;
}

function isWordLike(piece: string): boolean {
  const vowels = piece.match(/[aeiouy]/gi)?.length ?? 0;
  return vowels >= piece.length / 5 && !/[^aeiouy]{5}|q[^ul]|[jvx][^aeiouyptc]/i.test(piece);
}
