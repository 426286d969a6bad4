import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addLogFields, runWithContext } from '@koa-lantern/context';
import { createLogger } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import pino from 'pino';
import { send, until } from '../../../test/support/http.js';
import { countOf, memoryLog, memoryLogger, SECRET, serve } from './support.js';

describe('createLogger', () => {
  it('writes what pino writes for calls without a secret or a context', () => {
    const options = { name: 'api', timestamp: false, msgPrefix: '> ', customLevels: { audit: 35 } };
    const [ours, theirs] = [createLogger, pino].map((create) => {
      const log = memoryLog();
      const logger = create(options, log);
      logger.info('plain');
      logger.warn({ a: 1, b: { c: [null, 'é'] }, when: new Date(0), skip: undefined }, 'fields');
      logger.audit('%s has %d of %j', 'ada', 2, { a: 1 });
      logger.debug('below the level');
      const child = logger.child({ part: 'db' }, { level: 'debug', msgPrefix: 'db: ' });
      child.debug({ msg: 'from the object' });
      child.setBindings({ pool: 2 });
      child.child({ table: 't' }).error(42);
      return { raw: log.raw, bindings: child.bindings(), levels: logger.levels };
    });
    expect(ours).to.eql(theirs);
    expect(ours.raw).to.have.length(5);
  });

  it('puts the context, the attributes and added fields on every line', () => {
    const { log, logger } = memoryLogger({ base: null, attributes: { service: 'orders' } });
    const context = { requestId: 'r', clientIp: '::1', tenantId: 't', culture: 'id' };
    runWithContext({ ...context, user: { id: '7', email: 'ada@example.com' } }, () => {
      addLogFields({ orderId: 1, token: SECRET, level: 'gold' });
      logger.info('in');
    });
    logger.info('out');
    expect(log.lines.map(({ time: _time, ...line }) => line)).to.eql([
      {
        ...{ level: 30, service: 'orders', ...context, correlationId: 'r', userId: '7' },
        ...{ orderId: 1, token: '[REDACTED]', msg: 'in' },
      },
      { level: 30, service: 'orders', msg: 'out' },
    ]);
  });

  it('puts chosen request and response headers on every line, masked', async () => {
    const headers = { request: ['X-Tenant', 'Authorization', 'X-Absent'], response: ['X-Cache'] };
    const { url, log } = await serve({ loggerOptions: { headers } }, (ctx) => {
      ctx.log.info('before');
      ctx.set('X-Cache', 'hit');
      ctx.log.info('after');
    });
    await send(url, { headers: { 'x-tenant': 'acme', authorization: SECRET, 'x-other': '1' } });
    await log.exchange();
    for (const line of log.lines) {
      expect(line.requestHeaders).to.eql({ 'x-tenant': 'acme', authorization: '[REDACTED]' });
    }
    const cached = { 'x-cache': 'hit' };
    expect(log.lines.map((line) => line.responseHeaders)).to.eql([undefined, cached, cached]);
  });

  it('writes a key once, however often and in whichever way it is bound', () => {
    const { log, logger } = memoryLogger({ name: 'a', mixin: () => ({ part: 'mixin' }) });
    runWithContext({ user: { id: 'context' } }, () => {
      addLogFields({ userId: 'added' });
      const child = logger.child({ userId: 'anonymous', name: 'b', part: 'child' });
      child.child({ userId: 'ada' }).info('rebound');
      child.setBindings({ userId: 'grace' });
      child.info('set');
      child.info({ userId: 'call', requestId: 'own' }, 'given');
      logger.info('parent');
    });
    expect(log.lines.map((line) => line.userId)).to.eql(['ada', 'grace', 'call', 'added']);
    for (const raw of log.raw) {
      for (const key of ['userId', 'requestId', 'name', 'part']) {
        expect(countOf(raw, `"${key}":`), `${key} in ${raw}`).to.equal(1);
      }
    }
  });

  it('carries no field from one line to the next', () => {
    const shared = { fixed: true };
    const { log, logger } = memoryLogger({ mixin: () => shared });
    runWithContext(() => {
      logger.info({ a: 1 });
      logger.info('nothing');
    });
    expect(log.lines[1]).to.include({ fixed: true }).and.not.have.property('a');
    expect(shared).to.eql({ fixed: true });
  });

  const LEAKS = {
    'an object': [{}, (log) => log.info({ a: { b: [{ Password: SECRET }] } })],
    'a pair': [{}, (log) => log.info({ name: 'password', value: SECRET })],
    'a message': [{}, (log) => log.info(`GET /cb?access_token=${SECRET}&auth[token]=${SECRET}`)],
    'a message in the object': [{}, (log) => log.info({ msg: `password=${SECRET}` })],
    'format arguments': [{}, (log) => log.info('pin: %s, %j', SECRET, { token: SECRET })],
    'a renamed message': [{ messageKey: 'text' }, (log) => log.info(`password=${SECRET}`)],
    'child bindings': [{}, (log) => log.child({ apiKey: SECRET }).child({}).info('a')],
    'later bindings': [{}, (log) => (log.setBindings({ apiKey: SECRET }), log.info('a'))],
    base: [{ base: { db: `postgres://u:${SECRET}@h/d` } }, (log) => log.info('a')],
    attributes: [{ attributes: { secret: SECRET } }, (log) => log.info('a')],
    'a mixin': [{ mixin: () => ({ token: SECRET }) }, (log) => log.info('a')],
    'a serializer': [{ serializers: { a: (pin) => ({ pin }) } }, (log) => log.info({ a: SECRET })],
    'a child’s serializer': [
      {},
      (log) => log.child({ a: SECRET }, { serializers: { a: (pin) => ({ pin }) } }).info('a'),
    ],
    'a log formatter': [{ formatters: { log: () => ({ otp: SECRET }) } }, (log) => log.info('a')],
    'a bindings formatter': [
      { formatters: { bindings: () => ({ otp: SECRET }) } },
      (log) => log.info('a'),
    ],
    'a hook': [
      {
        hooks: {
          logMethod(args, method) {
            method.call(this, { otp: SECRET }, ...args);
          },
        },
      },
      (log) => log.info('a'),
    ],
    'an error, its stack and its cause': [
      {},
      (log) => log.error(new Error(`pwd=${SECRET}`, { cause: new Error(`token: ${SECRET}`) })),
    ],
    'pino’s own error serializer': [
      { serializers: pino.stdSerializers, errorKey: 'error' },
      (log) => log.error(Object.assign(new Error(`pwd=${SECRET}`), { token: SECRET })),
    ],
    'toJSON()': [{}, (log) => log.info({ a: { toJSON: () => ({ token: SECRET }) } })],
    'a URL': [{}, (log) => log.info(new URL(`https://example.com/?code=${SECRET}`))],
    'nested fields': [{ nestedKey: 'data' }, (log) => log.info({ token: SECRET })],
  };
  for (const [where, [options, write]] of Object.entries(LEAKS)) {
    it(`masks a secret in ${where}`, () => {
      const { log, logger } = memoryLogger(options);
      write(logger);
      expect(log.text()).to.contain('[REDACTED]').and.not.contain(SECRET);
    });
  }

  it('masks the objects of a format string as it masks fields', () => {
    const logMethod = function (args, method) {
      method.apply(this, args);
    };
    for (const options of [{}, { hooks: { logMethod } }]) {
      const { log, logger } = memoryLogger(options);
      logger.info('%d%% %s %o', 5, new Error('kept'), Buffer.from(SECRET));
      logger.info(
        { a: 1 },
        '%j %O',
        { rawHeaders: ['Cookie', SECRET] },
        { query: { key: SECRET } },
      );
      expect(log.lines.map((line) => line.msg)).to.eql([
        "5% Error: kept '[Buffer 9 bytes]'",
        '{"rawHeaders":{"Cookie":"[REDACTED]"}} {"query":{"key":"[REDACTED]"}}',
      ]);
    }
  });

  it('masks an HTTP client’s error with its raw headers, and caps its size', () => {
    const { log, logger } = memoryLogger();
    const request = { _header: `GET / HTTP/1.1\r\nAuthorization: Token ${SECRET}\r\n\r\n` };
    const config = { headers: { 'X-Api-Key': SECRET }, data: 'x'.repeat(5_000_000) };
    logger.error(Object.assign(new Error('failed'), { request, config }));
    expect(log.lines[0].err.config.headers).to.eql({ 'X-Api-Key': '[REDACTED]' });
    expect(log.text()).not.to.contain(SECRET);
    expect(log.text().length).to.be.below(30_000);
  });

  it('takes frozen objects, throwing getters, cycles and BigInts, and changes none', () => {
    const { log, logger } = memoryLogger();
    const frozen = Object.freeze({ a: Object.freeze({ password: SECRET }) });
    const cycle = { n: 10n ** 20n };
    cycle.self = cycle;
    const hostile = {
      kept: 1,
      get method() {
        throw new Error('no');
      },
    };
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    for (const each of [frozen, cycle, hostile, proxy, Buffer.from(SECRET)]) logger.info(each, 'a');
    logger.info('%s', Object.create(null));
    expect(frozen.a.password).to.equal(SECRET);
    expect(log.lines[0].a).to.eql({ password: '[REDACTED]' });
    expect(log.lines[1].n).to.equal('100000000000000000000');
    expect(log.lines[2]).to.include({ kept: 1, method: '[UNREADABLE]' });
    expect(log.lines[4].value).to.equal('[Buffer 9 bytes]');
    expect(log.lines).to.have.length(6);
  });

  it('leaves out what a failing serializer, formatter or censor should have cleaned', () => {
    const fail = () => {
      throw new Error(SECRET);
    };
    const lines = [
      { serializers: { a: fail } },
      { formatters: { log: fail } },
      { redactor: createRedactor({ keys: ['a'], censor: fail }) },
    ].map((options) => {
      const { log, logger } = memoryLogger(options);
      logger.info({ a: SECRET }, 'kept');
      expect(log.text()).to.contain('kept').and.not.contain(SECRET);
      return log.lines[0];
    });
    expect(lines[1].fieldsOmitted).to.equal('redaction-failed');
  });

  it('applies pino’s `redact` too, to bindings, to nested fields and in children', () => {
    const { log, logger } = memoryLogger({ redact: ['user.dob'], nestedKey: 'data', base: null });
    const child = logger.child({ user: { dob: 1 } }).child({}, { redact: ['city'] });
    runWithContext({ requestId: 'r' }, () => child.info({ user: { dob: 2 }, city: 'x' }));
    expect(log.lines[0]).to.deep.include({
      requestId: 'r',
      user: { dob: '[Redacted]' },
      data: { user: { dob: '[Redacted]' }, city: '[Redacted]' },
    });
  });

  it('gives a multistream its levels, and a metadata stream only masked values', () => {
    const [all, errors] = [memoryLog(), memoryLog()];
    all[Symbol.for('pino.metadata')] = true;
    const streams = [{ stream: all }, { stream: errors, level: 'error' }];
    const logger = createLogger(pino.multistream(streams));
    logger.info('a');
    logger.error({ pin: SECRET }, `password=${SECRET}`);
    expect([all.lines.length, errors.lines.length]).to.eql([2, 1]);
    expect([all.lastMsg, all.lastObj.pin]).to.eql(['password=[REDACTED]', '[REDACTED]']);
  });

  describe('with files', () => {
    let folder;
    beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'lantern-'))));
    afterEach(() => rmSync(folder, { recursive: true }));

    it('writes to a path, and calls back from flush() when the lines are there', async () => {
      const logger = createLogger({}, join(folder, 'a.log'));
      for (let n = 0; n < 2000; n++) logger.info({ n });
      await new Promise((resolve) => logger.flush(resolve));
      expect(countOf(readFileSync(join(folder, 'a.log'), 'utf8'), '\n')).to.equal(2000);
      expect(() => createLogger({}, join(folder, 'no/a.log'))).to.throw('ENOENT');
    });

    it('writes through a transport', async () => {
      const destination = join(folder, 'a.log');
      const transport = { target: 'pino/file', options: { destination }, worker: { execArgv: [] } };
      const logger = createLogger({ transport });
      logger.info({ pin: SECRET });
      await new Promise((resolve) => logger.flush(resolve));
      const written = await until(() =>
        readFileSync(destination, { encoding: 'utf8', flag: 'a+' }),
      );
      expect(JSON.parse(written).pin).to.equal('[REDACTED]');
    });
  });

  it('names a bad option, and takes `undefined` for the default', () => {
    expect(() => createLogger({ levle: 'info' })).to.throw(/no option "levle".*level/);
    expect(() => createLogger({ redactor: {} })).to.throw(/"redactor".*createRedactor\(\)/);
    expect(() => createLogger({ headers: { request: 'a' } })).to.throw('"request" must be a list');
    expect(() => createLogger({}, 5)).to.throw('"destination" must be a stream or a file path');
    expect(createLogger({ level: undefined }, memoryLog()).level).to.equal('info');
  });
});
