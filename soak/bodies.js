// Each body has its request's mark near the start, and a secret where the redactor must find it.
import { gzipSync } from 'node:zlib';
import { CARD } from './identity.js';

const BOUNDARY = 'soak-boundary';
/** Black, 64 by 64 pixels. */
const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAEAAAABACAAAAACPAi4CAAAAG0lEQVR4nO3BgQAAAADDoPlT3+AEVQEAAAB8AxBAAAFGOA0dAAAAAElFTkSuQmCC',
  'base64',
);

export const typed = (type, content) => ({
  headers: { 'content-type': type },
  bytes: Buffer.from(content),
});

export const json = (value) => typed('application/json', JSON.stringify(value));

/** With keys that no other request has, and about `size` bytes of rows. */
export function document({ mark, secret }, size = 0) {
  const row = { [`${mark}Name`]: 'lantern ✓', [`${mark}Token`]: secret };
  return json({
    [mark]: { [`${mark}_password`]: secret, paidWith: CARD },
    link: `https://ada:${secret}@example.com/?sig=${secret}`,
    inner: JSON.stringify({ apiKey: secret }),
    rows: Array(Math.ceil(size / 90)).fill(row),
  });
}

export const form = ({ mark, secret }) =>
  typed('application/x-www-form-urlencoded', `${mark}=1&user%5Bpassword%5D=${secret}`);

export const xml = ({ mark, secret }) =>
  typed('application/xml', `<${mark} token="${secret}"><password>${secret}</password></${mark}>`);

export function multipart({ mark, secret }, padding = 0) {
  const part = (names) => `--${BOUNDARY}\r\nContent-Disposition: form-data; ${names}\r\n`;
  const head =
    `${part(`name="${mark}"`)}\r\n1\r\n${part('name="password"')}\r\n${secret}\r\n` +
    `${part(`name="image"; filename="${mark}.png"`)}Content-Type: image/png\r\n\r\n`;
  const pieces = [head, PNG, Buffer.alloc(padding), `\r\n--${BOUNDARY}--\r\n`];
  const bytes = Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
  return typed(`multipart/form-data; boundary=${BOUNDARY}`, bytes);
}

export const labelledGzip = ({ headers, bytes }) => ({
  headers: { ...headers, 'content-encoding': 'gzip' },
  bytes,
});

export const gzip = (body) => labelledGzip({ ...body, bytes: gzipSync(body.bytes) });

export const chunked = (body) => ({
  ...body,
  headers: { ...body.headers, 'transfer-encoding': 'chunked' },
});

/** Ends at any byte before the last ten. */
export const cut = (body, roll) => ({
  ...body,
  bytes: body.bytes.subarray(0, 1 + roll(body.bytes.length - 10)),
});

/** V8 quotes the text around a fault in its error message. */
export function brokenJson({ mark, secret }, roll) {
  const texts = [
    `{"${mark}":1,"password":${secret}}`,
    `{"${mark}":1,"password":'${secret}'}`,
    `{"${mark}":1,"password":"${secret}",}`,
    `{"${mark}":x,"pin":"${secret}"}`,
    `{"${mark}":1,"password":"${secret}\n"}`,
  ];
  return typed('application/json', texts[roll(texts.length)]);
}

export const padded = ({ mark, secret }, size) =>
  json({ username: mark, password: secret, padding: 'x'.repeat(size) });
