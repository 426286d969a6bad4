import { Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { errorHandler } from '@koa-lantern/errors';
import { duplicate, fail, ok } from '@koa-lantern/result';
import { expect } from 'chai';
import compress from 'koa-compress';
import { send } from '../../../test/support/http.js';
import { ask, replying, SECRET, serve, SERVER_ERROR, throwing } from './support.js';

describe('a result as the body', () => {
  it('is its value when ok, as if that had been assigned', async () => {
    const values = [{ id: 1 }, 'text', Buffer.from('b'), 0, false, null, undefined];
    for (const make of [...values.map((value) => () => value), () => Readable.from(['s'])]) {
      const [plain, wrapped] = [
        await ask(replying(make())),
        await ask(errorHandler(), replying(ok(make()))),
      ];
      expect(wrapped).to.include({ status: plain.status, text: plain.text });
      expect(wrapped.headers['content-type']).to.equal(plain.headers['content-type']);
    }
  });

  it('is the error reply when failed, whether assigned, nested or thrown', async () => {
    const failure = fail(duplicate('Taken.'));
    for (const handler of [replying(failure), replying(ok(failure)), throwing(failure)]) {
      const reply = await ask(errorHandler(), handler);
      expect(reply.json()).to.include({ status: 409, code: 'ERR-BIZ-002', detail: 'Taken.' });
    }
  });

  it('is opened also when it was assigned above the handler', async () => {
    const early = (ctx, next) => ((ctx.body = fail(duplicate())), next());
    expect((await ask(early, errorHandler())).status).to.equal(409);
  });

  it('is a 500 when its error is no Error', async () => {
    const reply = await ask(errorHandler(), replying(fail({ reason: SECRET })));
    expect(reply.json()).to.eql(SERVER_ERROR);
    expect(reply.emitted).to.have.length(1);
  });

  it('stays a failure when the handler goes on as for a success', async () => {
    const reply = await ask(errorHandler(), (ctx) => {
      ctx.body = fail(duplicate());
      ctx.status = 201;
      ctx.attachment('order.csv');
    });
    expect(reply.status).to.equal(409);
    expect(reply.headers['content-type']).to.equal('application/problem+json');
    expect(reply.headers).not.to.have.property('content-disposition');
  });

  it('is already open for the middleware in between', async () => {
    let seen;
    const { url } = await serve(
      errorHandler(),
      compress({ threshold: 0 }),
      (ctx, next) => next().then(() => (seen = ctx.status)),
      replying(fail(duplicate())),
    );
    const reply = await send(url, { headers: { 'accept-encoding': 'gzip' } });
    expect([seen, reply.status]).to.eql([409, 409]);
    expect(JSON.parse(gunzipSync(reply.bytes)).code).to.equal('ERR-BIZ-002');
  });

  it('is not confused with a body that only looks like one', async () => {
    const reply = await ask(errorHandler(), replying({ ok: false, error: 'x' }));
    expect(reply).to.include({ status: 200, text: '{"ok":false,"error":"x"}' });
  });
});
