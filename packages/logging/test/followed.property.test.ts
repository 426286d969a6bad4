import { addLogFields } from '@koa-lantern/context';
import { markSecret } from '@koa-lantern/redact';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import fc from 'fast-check';
import { closeServers, send } from '../../../test/support/http.js';
import { check } from '../../../test/support/property.js';
import { BODIES, JSON_HEADERS, serve } from './support.js';

const base64 = (text, alphabet = 'base64') => Buffer.from(text).toString(alphabet);
const form = (fields) => String(new URLSearchParams(fields));
const FORM_HEADERS = { 'content-type': 'application/x-www-form-urlencoded' };

const token = fc.stringMatching(/^[A-Za-z0-9]{10,30}$/).map((rest) => `Zq7${rest}`);
const password = fc
  .array(fc.constantFrom(...`ab9 "'\\/&+%<>?~:=,;é€😀`), { minLength: 4, maxLength: 20 })
  .map((chars) => `Zq7${chars.join('')}x4`);

/** Each gives the request that carries a secret, or what the handler does with one. */
const SOURCES = {
  bearer: [token, (secret) => ({ headers: { authorization: `Bearer ${secret}` } })],
  apiKey: [token, (secret) => ({ headers: { 'x-api-key': secret } })],
  basic: [
    password,
    (secret) => ({ headers: { authorization: `Basic ${base64(`ada:${secret}`)}` } }),
  ],
  cookie: [token, (secret) => ({ headers: { cookie: `theme=dark; sid=${secret}` } })],
  query: [password, (secret) => ({ query: form({ password: secret }) })],
  json: [password, (pwd) => ({ headers: JSON_HEADERS, body: JSON.stringify({ user: { pwd } }) })],
  form: [password, (secret) => ({ headers: FORM_HEADERS, body: form({ a: 1, secret }) })],
  reply: [password, (secret) => ({ act: (ctx) => (ctx.body = { secret }) })],
  setCookie: [token, (secret) => ({ act: (ctx) => ctx.cookies.set('sid', secret) })],
  earlierLine: [password, (secret) => ({ act: (ctx) => ctx.log.info({ secret }) })],
  marked: [password, (secret) => ({ act: () => markSecret(secret) })],
};

const ENCODINGS = {
  plain: (secret) => secret,
  json: (secret) => JSON.stringify(secret).slice(1, -1),
  percent: encodeURIComponent,
  form: (secret) => form({ '': secret }).slice(1),
  base64,
  base64Inside: (secret) => base64(`a${secret}b`),
  base64url: (secret) => base64(`ab${secret}`, 'base64url'),
};

const OUTPUTS = {
  message: (ctx, text) => ctx.log.info(text),
  placeholder: (ctx, text) => ctx.log.info('%s', text),
  field: (ctx, text) => ctx.log.info({ deep: [{ text }] }, 'm'),
  binding: (ctx, text) => ctx.log.child({ text }).info('m'),
  added: (ctx, text) => addLogFields({ text }),
  cause: (ctx, text) => ctx.log.error(new Error('outer', { cause: new Error(text) })),
  thrown: (ctx, text) => ctx.throw(500, text),
  replyBody: (ctx, text) => (ctx.body = { text, ...ctx.body }),
  replyHeader: (ctx, text) => ctx.set('x-note', text.replace(/[^ -~]+/g, encodeURIComponent)),
};

const keyOf = (choices) => fc.constantFrom(...Object.keys(choices));
const planted = keyOf(SOURCES).chain((source) =>
  fc.record({
    source: fc.constant(source),
    secret: SOURCES[source][0],
    encoding: keyOf(ENCODINGS),
    output: keyOf(OUTPUTS),
  }),
);

describe('followed secrets, for any request', () => {
  it('masks a secret of any source in any output and encoding', () =>
    check(
      fc.asyncProperty(
        planted,
        fc.boolean(),
        async ({ source, secret, encoding, output }, logsBodies) => {
          const { query = '', act, ...request } = SOURCES[source][1](secret);
          const options = logsBodies || output === 'replyBody' ? BODIES : {};
          // Koa's error reply takes the place of the one that had the secret.
          fc.pre(output !== 'thrown' || !['reply', 'setCookie'].includes(source));
          const { url, log } = await serve(options, bodyParser(), (ctx) => {
            act?.(ctx);
            OUTPUTS[output](ctx, `BEFORE ${ENCODINGS[encoding](secret)} AFTER`);
          });
          await send(`${url}/?${query}`, request);
          await log.exchange();
          await closeServers();
          const shown = log.text().match(/BEFORE .*? AFTER/g);
          expect([...new Set(shown)]).to.eql(['BEFORE [REDACTED] AFTER']);
        },
      ),
    ));

  it("never lets one request's secrets change the lines of another", () =>
    check(
      fc.asyncProperty(
        fc.uniqueArray(fc.nat(999), { minLength: 2, maxLength: 8 }),
        fc.scheduler(),
        async (numbers, scheduler) => {
          const secrets = numbers.map((number) => `Zq7-${number}-otter`);
          let arrived = 0;
          const { url, log } = await serve(BODIES, bodyParser(), async (ctx) => {
            for (let step = 0; step < 3; step++) {
              const turn = scheduler.schedule(Promise.resolve());
              if (step === 0 && ++arrived === secrets.length) void scheduler.waitIdle();
              await turn;
              ctx.log.info({ seen: secrets }, 'step');
            }
            ctx.set('x-seen', secrets.join());
            ctx.body = secrets;
          });
          const sendOne = (secret, index) =>
            send(url, {
              headers: { ...JSON_HEADERS, 'x-request-id': index },
              body: JSON.stringify({ secret }),
            });
          await Promise.all(secrets.map(sendOne));
          await log.exchange(secrets.length - 1);
          await closeServers();
          expect(log.lines).to.have.length(4 * secrets.length);
          for (const { requestId, seen, res } of log.lines) {
            const expected = secrets.with(Number(requestId), '[REDACTED]');
            expect(seen ?? JSON.parse(res.body)).to.eql(expected);
            if (res) expect(res.headers['x-seen']).to.equal(expected.join());
          }
        },
      ),
      40,
    ));
});
