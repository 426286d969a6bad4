// What other packages make of a route's schemas, and of its refusals.
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { Validator } from '@seriousme/openapi-schema-validator';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { expect } from 'chai';
import { lantern } from 'koa-lantern';
import { describeRoute, openapi } from 'koa-lantern/openapi';
import { createValidator, validate } from 'koa-lantern/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { memoryLog } from '../packages/logging/test/support.js';
import { send, serve } from './support/http.js';
import { startNode } from './support/process.js';

const SECRET = 'Zq7hunterZq7';
const JSON_TYPE = { 'content-type': 'application/json' };

async function start(middlewares, options) {
  const log = memoryLog();
  const router = new Router().post('/', ...middlewares, (ctx) => void (ctx.body = 'done'));
  const docs = openapi({ title: 'Shop', version: '1' });
  const { url } = await serve(
    lantern({ destination: log, ...options }),
    docs,
    bodyParser(),
    router.routes(),
  );
  return {
    url,
    log,
    post: (body) => send(url, { body: JSON.stringify(body), headers: JSON_TYPE }),
  };
}

const BODIES = {
  Zod: z.object({
    phrase: z.string().meta({ writeOnly: true, text: 'a note' }),
    n: z.int().min(2),
    at: z.date().optional(),
  }),
  Valibot: toStandardJsonSchema(
    v.object({
      phrase: v.pipe(v.string(), v.metadata({ writeOnly: true })),
      n: v.pipe(v.number(), v.integer(), v.minValue(2)),
      at: v.optional(v.date()),
    }),
  ),
  ArkType: type({
    phrase: type('string').configure({ format: 'password' }),
    n: 'number.integer >= 2',
    'at?': 'Date',
  }),
};

for (const [library, body] of Object.entries(BODIES)) {
  describe(`a route with ${library}`, () => {
    it('has its declared secret masked', async () => {
      const { log, post } = await start([validate({ body })], { logging: { requestBody: true } });
      await post({ phrase: SECRET, n: 2 });
      expect((await log.exchange()).req.body).to.equal('{"phrase":"[REDACTED]","n":2}');
    });

    it('is in the OpenAPI document', async () => {
      const { url } = await start([
        describeRoute({ replies: { 200: { schema: body } } }),
        validate({ body, query: body }),
      ]);
      const document = (await send(`${url}/openapi.json`)).json();
      const validator = new Validator();
      expect(await validator.validate(document)).to.eql({ valid: true });
      const { requestBody, parameters, responses } = validator.resolveRefs().paths['/'].post;
      for (const { content } of [requestBody, responses[200]]) {
        const { properties, required } = content['application/json'].schema;
        expect(properties.n).to.include({ type: 'integer', minimum: 2 });
        expect(required).to.have.members(['phrase', 'n']);
      }
      expect(parameters.map(({ name }) => name)).to.include.members(['phrase', 'n', 'at']);
    });
  });
}

describe('a secret that is marked after a transform', () => {
  const mark = { writeOnly: true };
  const ofValibot = v.object({ phrase: v.pipe(v.string(), v.transform(String), v.metadata(mark)) });
  const SCHEMAS = {
    Zod: z.object({ phrase: z.string().trim().pipe(z.string().meta(mark)) }),
    Valibot: ofValibot,
    'Valibot with JSON Schema': toStandardJsonSchema(ofValibot),
  };
  for (const [library, body] of Object.entries(SCHEMAS)) {
    it(`is masked, with ${library}`, async () => {
      const { log, post } = await start([validate({ body })], { logging: { requestBody: true } });
      await post({ phrase: SECRET });
      expect((await log.exchange()).req.body).to.equal('{"phrase":"[REDACTED]"}');
    });
  }
});

describe('the line of a refused request', () => {
  const body = z.strictObject({ password: z.string().min(20), tags: z.array(z.int()).optional() });
  const NO_BODIES = { logging: { requestBody: false, responseBody: false } };

  it('names the code and the fields, and no value, with bodies off', async () => {
    const { log, post } = await start([validate({ body })], NO_BODIES);
    await post({ password: SECRET, tags: ['purple'], [SECRET]: 1 });
    expect((await log.exchange()).res.problem).to.eql({
      code: 'VAL-001',
      errors: [
        { in: 'body', field: 'password', code: 'VAL-GEN-002' },
        { in: 'body', field: 'tags[0]', code: 'VAL-DTY-003' },
        { in: 'body', field: '[REDACTED]', code: 'VAL-GEN-015' },
      ],
    });
    expect(log.text()).not.to.include(SECRET).and.not.include('purple');

    const command = startNode(['bin/lantern.js']);
    command.child.stdin.end(log.text());
    await command.exited;
    expect(command.stdout).to.include('VAL-001: body.password (VAL-GEN-002), body.tags[0]');
  });

  it("names at most 20 fields, also for a handler's own result", async () => {
    const handler = async (ctx) =>
      void (ctx.body = await createValidator(body).validate(ctx.request.body));
    const { log, post } = await start([handler], NO_BODIES);
    await post({ tags: Array(30).fill('a') });
    const { errors, truncated } = (await log.exchange()).res.problem;
    expect([errors.length, errors[0], truncated]).to.eql([
      20,
      { field: 'password', code: 'VAL-GEN-001' },
      true,
    ]);
  });

  it('has the code of a refusal that is not about fields', async () => {
    const { log, url } = await start([validate({ body })]);
    await send(url, { body: 'a', headers: { 'content-type': 'text/plain' } });
    expect((await log.exchange()).res.problem).to.eql({ code: 'ERR-HTTP-415' });
  });
});
