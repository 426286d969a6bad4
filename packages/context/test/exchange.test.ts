import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { onRequestEnd, requestContext, runWithContext } from '@koa-lantern/context';
import { contextMiddleware } from '@koa-lantern/context/internal';
import { expect } from 'chai';
import { connect, send, sleep, until } from '../../../test/support/http.js';
import { currentId, get, observed, serve, withId } from './support.js';

describe('onRequestEnd', () => {
  it('waits for a body that streams after the handler has returned', async () => {
    const { outcomes, middlewares } = observed();
    const body = new PassThrough();
    const { port } = await serve(...middlewares, (ctx) => (ctx.body = body).write('first'));
    const client = await connect(port, get('/', 'r'));
    await until(() => client.received.includes('first'));
    expect(outcomes).to.eql([]);
    body.end();
    await until(() => outcomes.length > 0);
    expect(outcomes).to.eql([{ aborted: false, error: undefined, id: 'r' }]);
  });

  it('waits for a handler that goes on after the response has closed', async () => {
    const events = [];
    const { url } = await serve(requestContext(), async (ctx) => {
      onRequestEnd(() => events.push('end'));
      await once(ctx.res.end(), 'close');
      await sleep(10);
      events.push('handler');
    });
    await send(url);
    await until(() => events.length === 2);
    expect(events).to.eql(['handler', 'end']);
  });

  it('waits for a handler that starts after a timeout has answered', async () => {
    const events = [];
    const giveUp = (ctx, next) => void once(ctx.res, 'close').then(next);
    const late = contextMiddleware('late', (_ctx, next, exchange) => {
      onRequestEnd(() => events.push('end'));
      return exchange.track(next);
    });
    const { url } = await serve(requestContext(), giveUp, late, async () => {
      await sleep(10);
      events.push('handler');
    });
    await send(url);
    await until(() => events.length === 2);
    expect(events).to.eql(['handler', 'end']);
  });

  it('still calls a hook that is added after the end', async () => {
    const ids = [];
    const { url } = await serve(requestContext(), () => {
      onRequestEnd(() => setTimeout(() => onRequestEnd(() => ids.push(currentId()))));
    });
    await send(url, withId('r'));
    await until(() => ids.length > 0);
    expect(ids).to.eql(['r']);
  });

  it('gives the thrown error, also when a middleware above handles it', async () => {
    const { outcomes, middlewares } = observed();
    const handle = (ctx, next) => next().catch(() => (ctx.body = 'handled'));
    const { url } = await serve(handle, ...middlewares, (ctx) => ctx.throw(409, 'taken'));
    expect((await send(url)).text).to.equal('handled');
    await until(() => outcomes.length > 0);
    expect(outcomes[0].error.message).to.equal('taken');
  });

  it('reports each hook that fails, and runs the rest', async () => {
    const { outcomes, middlewares } = observed();
    const failing = (_ctx, next) => {
      onRequestEnd(() => expect.fail('thrown'));
      onRequestEnd(() => Promise.reject('rejected'));
      return next();
    };
    const { url, errors } = await serve(requestContext(), failing, ...middlewares);
    await send(url, withId('r'));
    await until(() => errors.length === 2);
    expect(errors.map(({ error, id }) => `${id} ${error.message}`)).to.eql([
      'r thrown',
      "r non-error thrown: 'rejected'",
    ]);
    expect(outcomes).to.eql([{ aborted: false, error: undefined, id: 'r' }]);
  });

  it('warns, without the error’s text, when the error listener throws too', async () => {
    const { app, url } = await serve(requestContext(), () =>
      onRequestEnd(() => expect.fail('s3cret')),
    );
    app.on('error', expect.fail);
    const warned = once(process, 'warning');
    await send(url);
    const [warning] = await warned;
    expect(warning.code).to.equal('LANTERN_ERROR_LISTENER');
    expect(warning.stack).not.to.include('s3cret');
  });

  it('is refused outside an HTTP request', () => {
    expect(() => runWithContext(() => onRequestEnd(() => {})))
      .to.throw('outside an HTTP request')
      .with.property('code', 'LANTERN_NO_REQUEST');
  });

  it('refuses what is no function', () => {
    expect(() => onRequestEnd('hook')).to.throw(TypeError, '"hook" must be a function');
  });
});

describe('the exchange', () => {
  it('grants a claim once per request', async () => {
    const claims = [];
    const claim = contextMiddleware('claim', (_ctx, next, exchange) => {
      claims.push(exchange.claim('key'));
      return next();
    });
    const { url } = await serve(claim, claim);
    await send(url);
    await send(url);
    expect(claims).to.eql([true, false, true, false]);
  });

  const logFault = contextMiddleware('logFault', (_ctx, next, exchange) => {
    exchange.log('debug', {}, 'detail');
    exchange.log('warn', { err: new Error('fault') }, 'skipped');
    return next();
  });

  it('keeps its lines for a logger that is mounted later', async () => {
    const lines = [];
    const write = (_fields, message) => lines.push(`${currentId()} ${message}`);
    const { url, errors } = await serve(
      logFault,
      (ctx) => (ctx.log = { debug: write, warn: write }),
    );
    await send(url, withId('r'));
    await until(() => lines.length === 2);
    expect([lines, errors]).to.eql([['r detail', 'r skipped'], []]);
  });

  it('reports the error of a line that no logger takes', async () => {
    const { url, errors } = await serve(logFault);
    await send(url);
    await until(() => errors.length > 0);
    expect(errors.map(({ error }) => error.message)).to.eql(['fault']);
  });
});
