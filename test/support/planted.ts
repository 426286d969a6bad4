// Generators of bodies with a planted secret. Every secret holds MARK, which nothing else does.
import fc from 'fast-check';

export const MARK = 'ZQ';

const chars = (alphabet, limits) => fc.string({ unit: fc.constantFrom(...alphabet), ...limits });
const PUNCTUATION = ' !"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~é日😀\n\t';

/** Marks stand at both ends and between all the awkward characters, so any leaked part shows one. */
const secretFrom = (alphabet) =>
  fc
    .array(chars(alphabet, { maxLength: 3 }), { maxLength: 4 })
    .map((gaps) => MARK + gaps.map((gap) => gap + MARK).join(''));

const anySecret = secretFrom([...PUNCTUATION, 'a', '7']);
const wordSecret = secretFrom('a7-_.');

export const secretKey = fc
  .tuple(
    fc.constantFrom(
      'password',
      'newPassword',
      'client_secret',
      'access_token',
      'X-Api-Key',
      'pin',
      'cvv',
    ),
    fc.constantFrom(
      String,
      (key) => key.toUpperCase(),
      (key) => key.toLowerCase(),
    ),
  )
  .map(([key, recase]) => recase(key));

const plainKey = fc.constantFrom(
  'id',
  'user',
  'shipping',
  'spanId',
  'token_type',
  'author',
  'name',
);

/** Any punctuation, and words that look a little like secrets but are none. */
export const plainText = fc
  .array(
    fc.oneof(
      chars([...PUNCTUATION], { maxLength: 3 }),
      fc.constantFrom(
        ' japan ',
        ' secretary ',
        ' value ',
        ' 1797746400000 ',
        ' max_tokens ',
        ' ok ',
      ),
    ),
    { maxLength: 5 },
  )
  .map((parts) => parts.join(''));

export const plainValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    plainText,
    fc.integer(),
    fc.constantFrom(true, null, 0.5),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(plainKey, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
})).value;

const xml = (text) =>
  text.replace(/[&<>"]/g, (char) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' }[char]};`);
const escapeAll = (key, escape) =>
  [...key].map((char) => escape(char.charCodeAt(0).toString(16))).join('');
const json = JSON.stringify;
const form = (fields) => new URLSearchParams(fields).toString();
const part = (name, content, boundary) =>
  `--${boundary}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${content}\r\n`;

const JSON_TYPE = 'application/json';
const FORM_TYPE = 'application/x-www-form-urlencoded';

/** Formats that escape properly, so that any secret can stand in them. */
const ESCAPING_FORMATS = [
  [JSON_TYPE, (key, secret, other) => json({ a: other, [key]: secret, b: other })],
  [JSON_TYPE, (key, secret, other) => json([other, { [key]: { a: [secret] } }], null, 2)],
  [JSON_TYPE, (key, secret) => `{"${escapeAll(key, (hex) => `\\u00${hex}`)}":${json(secret)}}`],
  [JSON_TYPE, (key, secret) => json([{ name: key, value: secret }])],
  [JSON_TYPE, (key, secret) => json([{ value: secret, name: key }])],
  [
    'application/x-ndjson',
    (key, secret, other) => `${json([other])}\n${json({ [key]: secret })}\n`,
  ],
  ['text/event-stream', (key, secret) => `event: a\ndata: ${json({ [key]: secret })}\n\n`],
  ['text/plain', (key, secret, other) => `{"a":${json(other)},,"${key}":${json(secret)},}`],
  ['text/plain', (key, secret) => `{'${key}': '${secret.replace(/['\\]/g, '\\$&')}'}`],
  [FORM_TYPE, (key, secret, other) => form({ a: json(other), [`user[${key}]`]: secret, b: '1' })],
  [
    FORM_TYPE,
    (key, secret) => `${escapeAll(key, (hex) => `%${hex}`)}=${encodeURIComponent(secret)}`,
  ],
  [
    'text/plain',
    (key, secret) => `see https://example.com/a?${key}=${encodeURIComponent(secret)} now`,
  ],
  [
    'text/xml',
    (key, secret, other) => `<r><a>${xml(json(other))}</a><n:${key}>${xml(secret)}</n:${key}></r>`,
  ],
  [
    'text/xml',
    (key, secret) => `<r><${key}><![CDATA[${secret.replaceAll(']]>', '')}]]></${key}></r>`,
  ],
  ['text/xml', (key, secret, other) => `<r a="${xml(json(other))}" ${key}="${xml(secret)}"/>`],
  ['application/graphql', (key, secret) => `mutation { f(a: 1, ${key}: ${json(secret)}) { id } }`],
  ['multipart/form-data; boundary=b1', (key, secret) => `${part(key, secret, 'b1')}--b1--\r\n`],
];

const WORD_FORMATS = [
  ['text/plain', (key, secret) => `user=a ${key}=${secret} b=1`],
  ['text/plain', (key, secret) => `Host: a\r\n${key}: ${secret}\r\n`],
  [JSON_TYPE, (key, secret) => `{"${key}":${secret}}`],
];

/** Ways to put a whole body inside another. */
const WRAPPERS = [
  [JSON_TYPE, (text) => json({ a: 1, data: text })],
  [FORM_TYPE, (text) => form({ a: '1', data: text })],
  ['text/xml', (text) => `<r><data>${xml(text)}</data></r>`],
  ['text/plain', (text) => `GET /a?next=${encodeURIComponent(text)} failed`],
  ['text/plain', (text) => `{"data":${json(text)},}`],
];

const inFormat = (formats, secret) =>
  fc
    .tuple(fc.constantFrom(...formats), secretKey, secret, plainValue)
    .map(([[type, write], ...fields]) => ({ type, text: write(...fields) }));

/** `{ type, text }`: a secret under a secret key, in any format, nested up to three deep. */
export const plantedBody = fc
  .tuple(
    fc.oneof(
      { weight: 6, arbitrary: inFormat(ESCAPING_FORMATS, anySecret) },
      { weight: 1, arbitrary: inFormat(WORD_FORMATS, wordSecret) },
    ),
    fc.array(fc.constantFrom(...WRAPPERS), { maxLength: 3 }),
  )
  .map(([body, wrappers]) =>
    wrappers.reduce(({ text }, [type, wrap]) => ({ type, text: wrap(text) }), body),
  );

export const anyContentType = fc.constantFrom(
  JSON_TYPE,
  FORM_TYPE,
  'text/plain',
  'application/xml',
);
