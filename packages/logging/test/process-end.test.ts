import { expect } from 'chai';
import { listen } from '../../../test/support/http.js';
import { startNode } from '../../../test/support/process.js';

const IMPORTS = `
  import { gzipSync } from 'node:zlib';
  import { createFetch, createLogger, httpLogger } from '@koa-lantern/logging';
  import Koa from 'koa';
  import pino from 'pino';
  import serverless from 'serverless-http';`;

async function linesOf(script, env) {
  const app = startNode(['--input-type=module', '-e', IMPORTS + script], { env });
  expect([await app.exited, app.stderr]).to.eql([null, '']);
  return app.lines();
}

describe('on a serverless platform', () => {
  /** The process is killed as soon as the handler resolves, as if it were frozen. */
  const invoke = (handler, destination = 'undefined', variable = 'AWS_LAMBDA_FUNCTION_NAME') =>
    linesOf(
      `const logger = createLogger({}, ${destination});
      const app = new Koa().use(httpLogger({ logger, responseBody: true })).use(${handler});
      const event = { httpMethod: 'GET', path: '/', headers: {}, requestContext: { identity: {} } };
      await serverless(app)(event, {});
      process.kill(process.pid, 'SIGKILL');`,
      { [variable]: 'orders' },
    );
  const ANSWER = "(ctx) => { ctx.log.info('mine'); ctx.body = { token: 'abc' }; }";
  const MASKED = '{"token":"[REDACTED]"}';

  const CASES = {
    'standard output': [],
    'an asynchronous pino.destination': ['pino.destination({ dest: 1, sync: false })'],
    'a multistream': ['pino.multistream([pino.destination({ dest: 1, sync: false })])'],
    'Google Cloud Run': [undefined, 'K_SERVICE'],
  };
  for (const [name, given] of Object.entries(CASES)) {
    it(`the lines are out before the handler resolves: ${name}`, async () => {
      const [mine, { res, aborted }] = await invoke(ANSWER, ...given);
      expect([mine.msg, res.statusCode, res.body, aborted]).to.eql([
        'mine',
        200,
        MASKED,
        undefined,
      ]);
    });
  }

  it('so is that of a compressed reply', async () => {
    const [line] = await invoke(`(ctx) => {
      ctx.set({ 'content-encoding': 'gzip', 'content-type': 'application/json' });
      ctx.body = gzipSync('{"token":"abc"}');
    }`);
    expect(line.res.body).to.equal(MASKED);
  });

  it('so is that of a failure', async () => {
    const [line] = await invoke("() => { throw new Error('broken'); }");
    expect([line.res.statusCode, line.err.message]).to.eql([500, 'broken']);
  });

  const call = (url) =>
    invoke(`async (ctx) => {
      ctx.status = (await createFetch({ responseBody: true })('${url}')).status;
    }`);

  it('so is that of an outbound call whose reply is not read', async () => {
    const { url } = await listen((req, res) =>
      res.setHeader('content-type', 'text/plain').end('ok'),
    );
    const [outbound, inbound] = await call(url);
    expect([outbound.res.body, inbound.res.statusCode]).to.eql(['ok', 200]);
  });

  it('an outbound reply that is still coming does not hold its caller', async () => {
    const { url } = await listen((req, res) =>
      res.setHeader('content-type', 'text/plain').write('o'),
    );
    expect((await call(url)).map((line) => line.direction)).to.eql([undefined]);
  });
});

describe('a SIGTERM with no handler', () => {
  it('finds the lines of the last turn written, and we install no handler', async () => {
    const lines = await linesOf(`
      const logger = createLogger();
      for (let turn = 0; turn < 3; turn++) {
        logger.info({ turn, handlers: process.listenerCount('SIGTERM') });
        await new Promise(setImmediate);
      }
      process.kill(process.pid, 'SIGTERM');`);
    expect(lines.map(({ turn, handlers }) => [turn, handlers])).to.eql([
      [0, 0],
      [1, 0],
      [2, 0],
    ]);
  });
});
