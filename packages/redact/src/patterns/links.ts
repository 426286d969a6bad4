// URLs that are secrets, or that hold one in their path.
import { isUuid, looksRandom } from '../judge/randomness.js';
import { LINK_WORDS } from '../vocabulary/places.js';
import { byRegex, matchAt, type Range, type ValuePattern } from './value-pattern.js';

const WEBHOOKS: [cue: string, secret: RegExp][] = [
  [
    'hooks.slack',
    /hooks\.slack(?:-gov)?\.com\/(?:services|workflows|triggers)\/(?:[A-Z\d]+\/){2,3}([\w-]+)/dy,
  ],
  ['/api/webhooks/', /\/api\/webhooks\/\d{15,21}\/([\w-]+)/dy], // Discord
  ['/webhookb0/', /\/webhookb2\/[\w@-]{1,80}\/IncomingWebhook\/([\w/-]+)/dy], // Teams
  ['/hooks/catch/', /\/hooks\/catch\/\d+\/([\w,]+)/dy], // Zapier
  ['/with/key/', /\/with\/key\/([\w-]{16}[\w-]*)/dy], // IFTTT
];

/** Telegram's, also in its URLs: `/bot7012345678:AA…/getMe`. */
const botToken: ValuePattern = {
  cues: ['0000:AA'],
  insideWords: true,
  find: byRegex(/\d{4}:(AA[\w-]{30}[\w-]*)/dy),
  cutOff: /\d{4}:(AA[\w-]*)$/y,
};

const REST_OF_LINK =
  /([\w-]{0,32})((?:\/[\w.~%=-]{1,1024}){0,3})\/?((?:[?#][\w.~%=&+-]{1,2048})?)/y;
const IN_PATH = /\/[\w.-]{0,48}$/;
/** `/invitations/ID` is a record in an API, where `/invite/ID` is a link. */
const RECORD_ID = /^(?:[a-z]{2,8}_\w+|[\da-f]{24})$/;

/** The token of a link that resets, invites or confirms, and that of any other webhook. */
const linkToken: ValuePattern = {
  cues: LINK_WORDS,
  insideWords: true,
  find(text, at) {
    if (!IN_PATH.test(text.slice(Math.max(0, at - 49), at))) return undefined;
    const [whole, word = '', path = '', query = ''] = matchAt(REST_OF_LINK, text, at)!;
    const isRecord = (part: string): boolean =>
      word.endsWith('s') && (isUuid(part) || RECORD_ID.test(part));
    const secrets: Range[] = [];
    for (const { index, 0: part } of (
      path +
      ' '.repeat(whole.length - word.length - path.length - query.length) +
      query
    ).matchAll(/(?<=[/=#?])[\w.~%+-]+={0,2}(?=[/&?# ]|$)/g)) {
      const start = at + word.length + index;
      const isInQuery = index > path.length;
      if (
        isInQuery &&
        /(?:id|uuid|nonce|state|challenge|ur[il])=$/i.test(text.slice(start - 10, start))
      )
        continue;
      if (looksRandom(part) && !isRecord(part)) secrets.push([start, start + part.length]);
    }
    return { secrets, end: at + (secrets.length > 0 ? whole : word).length };
  },
  cutOff: /(?<=\/[\w.-]{0,48})[\w-]{0,32}\/(?:[\w-]{1,15}\/)?([\w.~%-]+)$/y,
};

const DATA_URL =
  /data:(?:[a-z]{4,11}\/[\w.+-]{1,100}(?:;[\w=.-]{1,64}){0,4}|;base64),(?!\[(?:at least )?\d+ bytes\])/iy;
const BASE64 = /(?:[\w+/=%-]+|\\\/){0,4096}/y;
const UNTIL_SPACE = /[^\s"<>]*/y;

/** It can hold anything, such as the QR code with the seed of a one-time password. */
const dataUrl: ValuePattern = {
  cues: ['data:'],
  opaque: true,
  find(text, at, cut) {
    const head = matchAt(DATA_URL, text, at)?.[0];
    if (head === undefined) return undefined;
    const start = at + head.length;
    const isBase64 = /base64,$/i.test(head);
    // A text that starts with one has nothing else, and an SVG has spaces.
    const rest = at === 0 && (!isBase64 || /^[\w+/=\r\n-]*$/.test(text.slice(start)));
    const end = rest
      ? text.length
      : start + matchAt(isBase64 ? BASE64 : UNTIL_SPACE, text, start)![0].length;
    const data = text.slice(start, end);
    const bytes = Buffer.byteLength(
      isBase64 ? data.replace(/[\s\\]/g, '') : data,
      isBase64 ? 'base64' : 'utf8',
    );
    const replacement = `[${cut && end === text.length ? 'at least ' : ''}${bytes} bytes]`;
    return { secrets: end > start ? [[start, end]] : [], end, replacement };
  },
};

export const LINKS: readonly ValuePattern[] = [
  ...WEBHOOKS.map(([cue, regex]) => ({ cues: [cue], insideWords: true, find: byRegex(regex) })),
  ...[botToken, linkToken, dataUrl],
];
