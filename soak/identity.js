// All that a request carries follows from the seed and its number, so nothing needs to be kept.
import { createHash } from 'node:crypto';

/** More users than requests in flight, so that a neighbour's user is never the right one. */
export const USERS = 101;
export const SECRET_PREFIX = 'zq9Plant';
export const CARD = '4111111111111111';

const ZONES = Intl.supportedValuesOf('timeZone');

/** 16 bytes, so that it can be the trace id too. */
export const markOf = (n) => `soak${String(n).padStart(11, '0')}z`;
export const userOf = (n) => `soakuser${n % USERS}z`;
export const traceIdOf = (n) => Buffer.from(markOf(n)).toString('hex');

/** The number of each request that `text` names, by its mark or by its trace id. */
export function numbersIn(text) {
  const found = new Set();
  for (const [, plain, hex] of text.matchAll(/soak(\d{11})z|736f616b((?:3\d){11})7a/g)) {
    found.add(Number(plain ?? Buffer.from(hex, 'hex').toString()));
  }
  return [...found];
}

export const usersIn = (text) => text.match(/soakuser\d+z/g) ?? [];

/** Gives `roll(sides)`, whose results repeat for the same labels. */
export function diceOf(...labels) {
  let bytes = Buffer.from(labels.join(' '));
  let at = Infinity;
  return (sides) => {
    if (at >= bytes.length) [bytes, at] = [createHash('sha512').update(bytes).digest(), 0];
    return bytes.readUInt32LE((at += 4) - 4) % sides;
  };
}

export function identityOf(n, roll) {
  const culture = ['en', 'id'][roll(2)];
  const zone = ZONES[roll(ZONES.length)];
  const isKnownZone = roll(4) > 0;
  const unique = n.toString(36);
  const mark = markOf(n);
  return {
    n,
    mark,
    requestId: `r-${mark}`,
    correlationId: `c-${mark}`,
    secret: `${SECRET_PREFIX}${unique}-7Q`,
    // The first requests sign the users in.
    user: n >= USERS && roll(3) > 0 ? userOf(n) : undefined,
    culture,
    languages: [`${culture}-x-${unique}`, `qaa-x-${unique}, ${culture};q=0.5`][roll(2)],
    timeZone: isKnownZone ? zone : 'UTC',
    askedZone: isKnownZone ? inMixedCase(zone, roll(2 ** 30)) : `Mars/${mark}`,
    userAgent: [
      `Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/${n}.0 Safari/537.36 ${mark}`,
      `Mozilla/5.0 (iPhone; CPU iPhone OS 17_${n} like Mac OS X) Version/17.0 Safari/604.1`,
      `${mark}-bot/1.${n}`,
    ][roll(3)],
  };
}

/** Zone names ignore case, so one zone has ever new spellings. */
function inMixedCase(text, bits) {
  return text.replace(/[a-z]/g, (letter, at) => ((bits >> at) & 1 ? letter.toUpperCase() : letter));
}

export function headersOf(who, tokens) {
  return {
    'x-request-id': who.requestId,
    'x-correlation-id': who.correlationId,
    traceparent: `00-${traceIdOf(who.n)}-00f067aa0ba902b7-01`,
    'user-agent': who.userAgent,
    'accept-language': who.languages,
    'x-timezone': who.askedZone,
    [`x-${who.mark}`]: 'a new header',
    'x-api-key': who.secret,
    cookie: `sid=${who.secret}`,
    authorization: `Bearer ${who.user ? tokens.get(who.user) : who.secret}`,
  };
}
