import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { contracts } from '@koa-lantern/contracts';
import { errorHandler } from '@koa-lantern/errors';
import { describeRoute } from '@koa-lantern/openapi';
import { validate } from '@koa-lantern/validate';
import { expect } from 'chai';
import { send, serve } from '../../../test/support/http.js';
import { answer, documentOf, object, resolve } from './support.js';

const STATUSES = [400, 401, 403, 404, 405, 409, 413, 415, 422, 429, 499, 500, 502, 503, 504];
const fail = (ctx) => {
  throw Object.assign(new Error(), { status: Number(ctx.query.status) });
};

/** Serves `POST /a`, and gives its real replies and the content that the document has for them. */
async function serveRoute(...middleware) {
  const define = (router) => router.post('/a', ...middleware);
  const { url } = await serve(errorHandler(), define(new Router()).routes());
  const document = await documentOf(define);
  const { responses } = document.paths['/a'].post;
  return {
    call: async (query = '') => (await send(`${url}/a${query}`, { method: 'POST' })).json(),
    mediaOf: (status) => Object.values(resolve(document, responses[status]).content)[0],
  };
}

/** The examples that stand beside a shared schema, by member. */
const membersOf = ({ schema }) =>
  Object.fromEntries(
    Object.entries(schema.allOf.at(-1).properties).map(([name, { examples }]) => [
      name,
      examples[0],
    ]),
  );

describe('the example of an error', () => {
  const replies = Object.fromEntries(STATUSES.map((status) => [status, {}]));

  it('is the problem that the server sends for its status', async () => {
    const { call, mediaOf } = await serveRoute(describeRoute({ replies }), fail);
    for (const status of [...STATUSES, 'default']) {
      const real = await call(`?status=${status}`);
      expect({ ...mediaOf(status).example, requestId: real.requestId }).to.eql(real);
    }
  });

  it('has the status and the code of the envelope, whose schema stays shared', async () => {
    const { call, mediaOf } = await serveRoute(contracts(), describeRoute({ replies }), fail);
    for (const status of [...STATUSES, 'default']) {
      const { status_code, code } = await call(`?status=${status}`);
      expect(membersOf(mediaOf(status))).to.include({ status_code, code });
      expect(mediaOf(status).schema.$ref).to.equal('#/components/schemas/ErrorEnvelope');
    }
  });

  const fields = object({ qty: { type: 'integer', title: 'Quantity' } }, { required: ['qty'] });
  for (const part of ['body', 'query', 'headers', 'cookies']) {
    it(`names a required field of the route's ${part}, as the server does`, async () => {
      const { call, mediaOf } = await serveRoute(
        bodyParser(),
        validate({ [part]: fields }),
        answer,
      );
      const real = await call();
      expect({ ...mediaOf(400).example, requestId: real.requestId }).to.eql(real);
    });
  }

  for (const validationShape of ['aspnet', 'nedo']) {
    it(`agrees with a validation error in the shape ${validationShape}`, async () => {
      const style = contracts({ validationShape });
      const { call, mediaOf } = await serveRoute(style, validate({ query: fields }), answer);
      const members = membersOf(mediaOf(400));
      expect(members.code).to.equal('VAL-001');
      expect(await call()).to.include(members);
    });
  }

  it('has the code and the description of its reply, but no detail for a 5xx', async () => {
    const reply = { code: 'SHOP-7', description: 'Sold out.' };
    const notes = describeRoute({ replies: { 400: reply, 422: reply, 503: reply } });
    const { mediaOf } = await serveRoute(notes, validate({ query: fields }));
    for (const status of [400, 422]) {
      expect(mediaOf(status).example).to.include({ status, code: 'SHOP-7', detail: 'Sold out.' });
    }
    expect(mediaOf(503).example).to.include({ code: 'SHOP-7' }).and.not.have.property('detail');
  });

  it("is left to the app where the schema is the app's", async () => {
    const schema = object({ status: { enum: ['late'] }, code: { type: 'integer' } });
    const { mediaOf } = await serveRoute(describeRoute({ replies: { 409: { schema } } }));
    expect(mediaOf(409)).to.eql({ schema });
  });
});
