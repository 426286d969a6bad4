import { currentContext } from '@koa-lantern/context';
import { errorHandler } from '@koa-lantern/errors';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { conflict, fail, serverError } from '@koa-lantern/result';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import Koa from 'koa';
import { listen, send, until } from '../../../test/support/http.js';
import { replying, SECRET, serve, throwing } from './support.js';

for (const loggerFirst of [true, false]) {
  describe(`errorHandler ${loggerFirst ? 'after' : 'before'} httpLogger`, () => {
    /** All lines of one request. */
    async function linesOf(handler, request) {
      const lines = [];
      const logger = createLogger({}, { write: (line) => lines.push(JSON.parse(line)) });
      const stack = [httpLogger({ logger }), errorHandler()];
      const app = new Koa();
      for (const each of [...(loggerFirst ? stack : stack.reverse()), handler]) app.use(each);
      await send((await listen(app)).url, request).catch((error) =>
        expect(error.code).to.equal('ECONNRESET'),
      );
      await until(() => lines.some((line) => 'responseTime' in line));
      return lines;
    }

    const FAULTS = {
      'a thrown error': throwing(new Error('disk full')),
      'a thrown string': throwing('disk full'),
      'a failed result': replying(fail(serverError('disk full'))),
      'a thrown result': throwing(fail(serverError('disk full'))),
      'a body that cannot be serialised': replying({ toJSON: throwing(new Error('disk full')) }),
      'an error after the headers': (ctx) => {
        ctx.flushHeaders();
        throw new Error('disk full');
      },
    };
    for (const [name, handler] of Object.entries(FAULTS)) {
      it(`logs ${name} once, on the exchange line, with its stack`, async () => {
        const lines = await linesOf(handler);
        expect(lines).to.have.length(1);
        expect(lines[0].level).to.equal(50);
        expect(lines[0].err.stack).to.include('disk full').and.include('    at ');
      });
    }

    it('logs a 4xx as a warning, with err only if it was thrown', async () => {
      const [thrown] = await linesOf(throwing(conflict()));
      expect([thrown.level, thrown.err.code]).to.eql([40, 'ERR-BIZ-003']);
      const [returned] = await linesOf(replying(fail(conflict())));
      expect([returned.level, returned.err]).to.eql([40, undefined]);
    });

    it('logs nothing of malformed JSON', async () => {
      const headers = { 'content-type': 'application/json' };
      const lines = await linesOf(bodyParser(), { headers, body: `{"password":${SECRET}}` });
      expect(lines.map((line) => line.res.statusCode)).to.eql([400]);
      expect(JSON.stringify(lines)).not.to.include(SECRET.slice(0, 5));
    });
  });
}

describe('errorHandler without a logger', () => {
  it("emits a 5xx in the request's context", async () => {
    const { app, url } = await serve(errorHandler(), throwing(new Error('x')));
    let seen;
    app.on('error', (_error, ctx) => (seen = [currentContext().requestId, ctx.path]));
    expect([(await send(`${url}/a`)).json().requestId, '/a']).to.eql(seen);
  });
});
