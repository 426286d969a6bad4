import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import { SignJWT } from 'jose';
import { createAudit } from '../soak/audit.js';
import { CARD, headersOf, markOf, traceIdOf, userOf } from '../soak/identity.js';
import { KINDS, requestOf } from '../soak/mix.js';
import { soak } from '../soak/soak.js';
import { ROOT, startNode } from './support/process.js';

const SEED = 1;
const COUNT = 3000;
const REQUESTS = Array.from({ length: COUNT }, (_, n) => requestOf(SEED, n));
const first = (name) => REQUESTS.find(({ kind, user }) => kind.name === name && user);
const [INFO, ECHO, HEALTH, STOCK] = ['info', 'echo', 'health', 'stock'].map(first);
const LEAVER = first('echo: leave in the upload');
const OTHER = REQUESTS[7];

const failedOf = ({ findings }) => Object.keys(findings).filter((name) => findings[name].count > 0);

/** The names of the checks that fail on what `feed` gives them. */
function failed(feed) {
  const audit = createAudit({ seed: SEED, count: COUNT });
  feed(audit);
  return failedOf(audit);
}

function lineOf({ n, kind, requestId, correlationId, user, culture, url, secret, mark }, changes) {
  const req = { method: kind.method, url: url.replace(secret, '[REDACTED]'), body: mark };
  const context = { requestId, correlationId, userId: user, culture, trace_id: traceIdOf(n) };
  const res = { statusCode: kind.status };
  return JSON.stringify({ level: 30, service: 'gateway', ...context, req, res, ...changes });
}

function replyOf({ kind, requestId, correlationId, culture }, json, changes) {
  const headers = {
    ...{ 'x-request-id': requestId, 'x-correlation-id': correlationId },
    ...{ 'content-language': culture, 'content-type': 'application/json', ...changes },
  };
  const body = Buffer.from(JSON.stringify(json));
  return { status: kind.status, headers, body, sent: body };
}

const jobOf = ({ correlationId, user, mark }, changes) => ({
  ...{ id: 'j1', payload: { orderId: 'o1' }, correlation_id: correlationId, user_id: user },
  ...{ email: `${mark}@example.com`, ...changes },
});

describe('soak: the mix', () => {
  const bytesOf = (request) => request.kind.body?.(request, request.roll).bytes.toString('hex');
  const sample = (seed) =>
    Array.from({ length: 50 }, (_, at) => requestOf(seed, 1000 + at)).map((request) => [
      ...[request.url, request.userAgent, bytesOf(request)],
    ]);

  it('repeats for a seed, and differs for another', () => {
    expect(sample(5)).to.eql(sample(5)).and.not.eql(sample(6));
  });

  it('has every kind in the shortest run, and never repeats a client', () => {
    expect(new Set(REQUESTS.slice(0, 1000).map(({ kind }) => kind)).size).to.equal(KINDS.length);
    for (const field of ['userAgent', 'languages', 'url', 'secret']) {
      expect(new Set(REQUESTS.map((request) => request[field])).size, field).to.equal(COUNT);
    }
  });
});

describe('soak: the check of lines', () => {
  /** Gives the faults of a run in which all goes well, but for `request`, which `feed` reports. */
  function faultsWith(request, feed) {
    const audit = createAudit({ seed: SEED, count: COUNT });
    for (const each of REQUESTS.filter((other) => other !== request)) {
      audit.arrival('gateway', each.correlationId);
      if (each.kind.logged) audit.line(lineOf(each));
      if (each.kind.path.startsWith('/proxy')) audit.line(lineOf(each, { direction: 'outbound' }));
    }
    const arrive = (service = 'gateway') => audit.arrival(service, request.correlationId);
    const log = (changes) => audit.line(lineOf(request, changes));
    feed({ arrive, log, reply: () => audit.reply(request, replyOf(request, {})) });
    audit.close();
    return audit.findings.lines.examples.map((example) => example.split('): ')[1]);
  }

  it('wants one line for a request that arrived, also if its client left', () => {
    for (const request of [INFO, LEAVER]) {
      const withLines = (count) =>
        faultsWith(request, ({ arrive, log }) => {
          arrive();
          for (let each = 0; each < count; each++) log();
        });
      expect([0, 1, 2].map(withLines)).to.eql([
        ['0 of "gateway line", not 1'],
        [],
        ['2 of "gateway line", not 1'],
      ]);
    }
  });

  it('excuses only a client that left, got no reply and never arrived', () => {
    const lost = ['0 of "gateway arrival", not 1'];
    expect(faultsWith(LEAVER, () => {})).to.eql([]);
    expect(faultsWith(LEAVER, ({ reply }) => reply())).to.eql(lost);
    expect(faultsWith(INFO, () => {})).to.eql(lost);
  });

  it('wants no line for an excluded path, or a request that never arrived', () => {
    const extra = ['1 of "gateway line", not 0'];
    expect(faultsWith(HEALTH, ({ arrive, log }) => [arrive(), log()])).to.eql(extra);
    expect(faultsWith(LEAVER, ({ log }) => log())).to.eql(extra);
  });

  it('wants the lines of both ends of an outbound call', () => {
    const asking = { req: undefined, msg: 'asking the inventory' };
    expect(
      faultsWith(STOCK, ({ arrive, log }) => [arrive(), log(), log(asking), arrive('inventory')]),
    ).to.eql(['0 of "inventory line", not 1', '0 of "outbound line", not 1']);
  });

  it('wants the line to tell what the client saw', () => {
    const withLine = (changes) =>
      faultsWith(INFO, ({ arrive, log, reply }) => [arrive(), reply(), log(changes)]);
    expect(withLine({ res: {} })).to.eql(['the reply had status 200, and the line none']);
    expect(withLine({ aborted: true })).to.eql(['it says aborted, but the client stayed']);
    expect(failed((audit) => audit.line(lineOf(INFO).slice(0, -1)))).to.eql(['lines']);
  });
});

describe('soak: the check of secrets', () => {
  const missing = first('unknown path');
  const outputs = {
    'a line': (audit, text) => audit.line(lineOf(INFO, { text })),
    'standard error': (audit, text) => audit.errorLine(`  curl http://${text}`),
    'a span': (audit, text) => audit.telemetry('traces', text, []),
    'a metric': (audit, text) => audit.telemetry('metrics', text, []),
    'a log record': (audit, text) => audit.telemetry('logs', text, []),
    'a stored job': (audit, text) => audit.job(jobOf(INFO, { last_error: { message: text } })),
    'an error reply': (audit, text) =>
      audit.reply(missing, replyOf(missing, { requestId: missing.requestId, text })),
  };

  for (const [name, put] of Object.entries(outputs)) {
    it(`finds a secret, its start, a token and a card in ${name}`, async () => {
      const token = await new SignJWT({})
        .setProtectedHeader({ alg: 'HS256' })
        .sign(Buffer.alloc(32));
      for (const secret of [INFO.secret, INFO.secret.slice(0, 6), token, CARD]) {
        expect(failed((audit) => put(audit, secret))).to.eql(['secrets']);
      }
      expect(failed((audit) => put(audit, '[REDACTED]'))).to.eql([]);
    });
  }
});

describe('soak: the check of contexts', () => {
  const line = (request) => (audit, changes) => audit.line(lineOf(request, changes));
  const { n, requestId, correlationId, culture, timeZone, user, userAgent, url, mark } = INFO;
  const info = { requestId, correlationId, culture, timeZone, user: { id: user } };
  const infoReply = (json, headers) =>
    replyOf(INFO, { ...info, clientInfo: { userAgent }, ...json }, headers);
  const ids = [{ requestId: 'made-up' }, { correlationId: OTHER.correlationId }];
  const people = [{ userId: userOf(n + 1) }, { userId: undefined }, { culture: 'fr' }];

  // Each passes as it is, and fails with any one of the changes.
  const cases = {
    'an exchange line': [
      line(INFO),
      ...[...ids, ...people, { correlationId: undefined }, { trace_id: 'f'.repeat(32) }],
      ...[{ req: { method: 'GET', url: '/info' } }, { res: { body: OTHER.mark } }],
    ],
    'a logged body': [
      (audit, changes) =>
        line(ECHO)(audit, { req: { ...JSON.parse(lineOf(ECHO)).req, ...changes } }),
      ...[{ body: undefined }, { body: ECHO.mark + OTHER.mark }],
    ],
    'an outbound line': [
      (audit, changes) => line(INFO)(audit, { direction: 'outbound', ...changes }),
      ...[...ids, ...people, { req: { headers: { traceparent: traceIdOf(OTHER.n) } } }],
    ],
    'an inventory line': [
      (audit, changes) =>
        line(INFO)(audit, {
          service: 'inventory',
          userId: undefined,
          culture: undefined,
          ...changes,
        }),
      ...[{ correlationId: OTHER.correlationId }, { userId: user }, { trace_id: undefined }],
    ],
    'a job line': [
      (audit, changes) => {
        audit.job(jobOf(ECHO));
        line(INFO)(audit, { req: undefined, jobId: 'j2', orderId: 'o2', ...changes });
      },
      ...[...ids, ...people, { jobId: 'j1' }, { orderId: 'o1' }],
    ],
    'a stored job': [
      (audit, changes) => audit.job(jobOf(INFO, changes)),
      ...[{ correlation_id: OTHER.correlationId }, { user_id: null }, { email: null }],
    ],
    'a reply': [
      (audit, changes) => audit.reply(INFO, infoReply(changes)),
      ...[...ids, { culture: 'fr' }, { timeZone: 'Mars' }, { user: {} }, { clientInfo: {} }],
    ],
    "a reply's headers": [
      (audit, changes) => audit.reply(INFO, infoReply({}, changes)),
      ...[{ 'x-request-id': 'x' }, { 'x-correlation-id': 'x' }, { 'content-language': 'fr' }],
    ],
    'an echo': [
      (audit, changes) => audit.reply(ECHO, { ...replyOf(ECHO, 1), ...changes }),
      { body: Buffer.from('2') },
    ],
    'a call to the upstream': [
      (audit, changes) =>
        audit.call({ url, headers: { ...headersOf(INFO, new Map()), ...changes } }),
      ...[{ 'x-request-id': 'x' }, { traceparent: undefined }, { other: OTHER.mark }],
    ],
    'a span': [
      (audit, item = mark + user) => audit.telemetry('traces', '', [item]),
      ...[mark + OTHER.mark, mark + userOf(n + 1), 'no context', markOf(COUNT)],
    ],
    'a metric': [(audit, item = '/info') => audit.telemetry('metrics', '', [item]), mark],
  };

  for (const [name, [put, ...changes]] of Object.entries(cases)) {
    it(`finds what is not the request's own in ${name}`, () => {
      expect(failed((audit) => put(audit))).to.eql([]);
      for (const change of changes) {
        const checks = failed((audit) => put(audit, change));
        expect(checks, JSON.stringify(change)).to.eql(['context']);
      }
    });
  }
});

describe('soak: the checks of the process', () => {
  const withScopes = (made, disposed, disposedAgain) =>
    failed((audit) => {
      audit.reply(STOCK, replyOf(STOCK, {}));
      audit.scopes({ made, disposed, disposedAgain });
    });

  it('finds a scope that is left, one disposed twice, and a probe that sees none', () => {
    expect(withScopes(2, 2, 0)).to.eql([]);
    expect(withScopes(2, 1, 0)).to.eql(['scopes']);
    expect(withScopes(2, 2, 1)).to.eql(['scopes']);
    expect(withScopes(0, 0, 0)).to.eql(['scopes']);
  });

  it('has a probe that sees a scope that never ends, and memory that is kept', async () => {
    const program = `
      import { createContainer } from 'awilix';
      import { runInScope } from 'koa-lantern/scope';
      await runInScope(createContainer(), () => {});
      void runInScope(createContainer(), () => new Promise(() => {}));
      process.on('message', (size) => (globalThis.kept = Array(size).fill(0.5)));
      process.channel.ref();
      process.send('ready');`;
    const args = ['--expose-gc', '--import=./soak/probe.js', '--input-type=module', '-e', program];
    const child = spawn(process.execPath, args, { cwd: ROOT, stdio: [0, 1, 2, 'ipc'] });
    const next = async () => (await once(child, 'message'))[0];
    const sampleWith = async (size) => (child.send(size), (await next()).sample);
    try {
      await next();
      const [before, after] = [await sampleWith(0), await sampleWith(1_000_000)];
      expect(after.scopes).to.eql({ made: 2, disposed: 1, disposedAgain: 0 });
      expect(failed((audit) => audit.heap(before.heapUsed, after.heapUsed))).to.eql(['heap']);
    } finally {
      child.kill();
    }
  });

  it('allows the heap 10%, up or down', () => {
    const verdicts = [899, 900, 1100, 1101].map((end) => failed((audit) => audit.heap(1000, end)));
    expect(verdicts).to.eql([['heap'], [], [], ['heap']]);
  });

  it('finds a wrong status, a lost reply, and an error that a client caused', () => {
    const wrong = { ...replyOf(STOCK, { requestId: STOCK.requestId }), status: 500 };
    expect(failed((audit) => audit.reply(STOCK, wrong))).to.eql(['replies']);
    expect(failed((audit) => audit.reply(STOCK, { error: new Error() }))).to.eql(['replies']);
    expect(failed((audit) => audit.reply(LEAVER, { hung: true }))).to.eql(['replies']);
    expect(failed((audit) => audit.line(lineOf(LEAVER, { level: 50 })))).to.eql(['replies']);
  });

  it('finds a warning, and an output that never came', () => {
    expect(failed((audit) => audit.errorLine('MaxListenersExceededWarning'))).to.eql(['run']);
    expect(failed((audit) => audit.close())).to.include('run');
  });
});

describe('soak: a run', function () {
  this.timeout(360_000);

  it('finds no fault in 2,000 requests', async () => {
    const options = { count: 2000, baseline: 2000, seed: SEED, deadlineMs: 300_000 };
    const { findings, seen, samples } = await soak(options);
    expect(Object.values(findings).flatMap(({ examples }) => examples)).to.eql([]);
    expect(seen.exchangeLines).to.be.within(1900, 2000);
    expect(samples[0].scopes.disposed).to.be.above(400);
  });

  it('stops at its deadline, and fails', async () => {
    const options = { count: 500_000, baseline: 50_000, seed: SEED, deadlineMs: 15_000 };
    const { findings } = await soak(options);
    expect(findings.run.examples).to.eql(['the run: the deadline has passed']);
  });

  it('refuses a bad option', async () => {
    const run = startNode(['soak/run.js', '--count', 'many']);
    expect(await run.exited).to.equal(2);
    expect(run.stderr).to.match(/^--count must be a whole number .*\nUsage: /);
  });
});
