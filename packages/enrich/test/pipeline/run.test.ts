import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { enrich } from '@koa-lantern/enrich';
import { expect } from 'chai';
import { connect, sleep, until } from '../../../../test/support/http.js';
import { fail, never, recordingLogger, serve, serveEnrichers } from '../support.js';

const after = { name: 'after', enrich: () => ({ after: true }) };

async function logged(enrichers, options = {}) {
  const logger = recordingLogger();
  return { lines: logger.lines, ...(await serve(enrich({ enrichers, logger, ...options }))) };
}

describe('a failing enricher', () => {
  for (const [how, members, message] of [
    ['throws', { enrich: () => fail() }, /broken/],
    ['rejects', { enrich: async () => fail() }, /broken/],
    ['rejects with nothing', { enrich: () => Promise.reject() }, /non-error/],
    ['throws in `when`', { when: () => fail(), enrich() {} }, /broken/],
    ['returns text', { enrich: () => 't-1' }, /returned a string. Return an object/],
  ]) {
    it(`is logged and skipped when it ${how}`, async () => {
      const app = await logged([{ name: 'a', ...members }, after]);
      expect(await app.context()).to.include({ after: true });
      expect(app.lines).to.have.length(1);
      expect(app.lines[0]).to.include({ level: 'warn', enricher: 'a', outcome: 'failed' });
      expect(app.lines[0].err.message).to.match(message);
    });
  }

  it('reaches a ctx.log that is set further down', async () => {
    const log = recordingLogger();
    const app = await serve([
      enrich({ enrichers: [{ name: 'a', enrich: () => fail() }] }),
      (ctx, next) => ((ctx.log = log), next()),
    ]);
    await app.get();
    expect(await until(() => log.lines[0])).to.include({ msg: 'enricher failed' });
    expect(app.errors).to.eql([]);
  });

  it("reaches app.on('error') when there is no logger", async () => {
    const app = await serveEnrichers({ name: 'a', enrich: () => fail() });
    expect((await app.get()).status).to.equal(200);
    expect((await until(() => app.errors[0])).message).to.equal('broken');
  });

  it('does not fail the request through a logger that throws', async () => {
    const logger = { ...recordingLogger(), warn: () => fail('disk full') };
    const app = await logged([{ name: 'a', enrich: () => fail() }], { logger });
    expect((await app.get()).status).to.equal(200);
    expect(app.errors[0].message).to.equal('disk full');
  });
});

describe('a critical failure', () => {
  const upstream = () => Promise.reject(Object.assign(new Error('broken'), { status: 401 }));
  for (const [title, members, status] of [
    ['500 by default', { enrich: () => fail() }, 500],
    ["the enricher's status", { status: 403, enrich: async () => fail() }, 403],
    ['the status of ctx.throw', { status: 503, enrich: (ctx) => ctx.throw(404) }, 404],
    ["the enricher's status before another server's", { status: 502, enrich: upstream }, 502],
    ["the error's status when the enricher has none", { enrich: upstream }, 401],
    ['503 on a timeout', { timeoutMs: 5, enrich: never }, 503],
  ]) {
    it(`ends the request with ${title}`, async () => {
      let ran = false;
      const later = { name: 'later', enrich: () => void (ran = true) };
      const app = await serveEnrichers({ name: 'a', critical: true, ...members }, later);
      const reply = await app.get();
      expect(reply.status).to.equal(status);
      expect(reply.text).not.to.contain('broken');
      expect(ran).to.equal(false);
      await sleep(5);
      expect(app.errors).to.have.length(1);
    });
  }

  it('names the enricher, keeps the cause, and reaches the given logger', async () => {
    const cause = Object.freeze(new Error('broken'));
    const app = await logged([{ name: 'a', critical: true, enrich: () => Promise.reject(cause) }]);
    await app.get();
    expect(app.errors[0]).to.include({ code: 'LANTERN_ENRICHER_FAILED', enricher: 'a', cause });
    expect(app.lines[0]).to.include({ level: 'error', enricher: 'a', err: app.errors[0] });
  });
});

describe('a timeout', () => {
  it('aborts the signal and drops the late result', async () => {
    let signal;
    const slow = (_ctx, attempt) => {
      ({ signal } = attempt);
      return new Promise((resolve) => (signal.onabort = () => resolve({ late: true })));
    };
    const app = await logged([
      { name: 'slow', timeoutMs: 5, enrich: slow },
      { name: 'pause', enrich: () => sleep(5) },
    ]);
    expect(await app.context()).not.to.have.property('late');
    expect(signal.reason).to.include({ name: 'TimeoutError', code: 'LANTERN_ENRICHER_TIMEOUT' });
    expect(app.lines[0]).to.include({ outcome: 'timeout', err: signal.reason });
  });

  it('shows on a signal that is first read later, and swallows a late rejection', async () => {
    let aborted;
    const slow = (_ctx, attempt) =>
      sleep(30).then(() => ((aborted = attempt.signal.aborted), fail()));
    const app = await logged([{ name: 'slow', enrich: slow }], { resilience: { timeoutMs: 5 } });
    await app.get();
    await until(() => aborted !== undefined);
    expect(aborted).to.equal(true);
    expect(app.lines).to.have.length(1);
  });

  it('does not abort an enricher that ended in time', async () => {
    let signal;
    const quick = async (_ctx, attempt) => void ({ signal } = attempt);
    await (await serveEnrichers({ name: 'quick', timeoutMs: 5, enrich: quick })).get();
    await sleep(20);
    expect(signal.aborted).to.equal(false);
  });

  it('still holds for a retry when the first attempt ends late', async () => {
    const slow = (_ctx, { attempt }) => (attempt === 1 ? sleep(45, { late: true }) : never());
    const app = await logged([{ name: 'slow', enrich: slow }], {
      resilience: { timeoutMs: 30, maxAttempts: 2, retryDelayMs: 0 },
    });
    expect(await app.context()).not.to.have.property('late');
    expect(app.lines[0]).to.include({ outcome: 'timeout', attempts: 2 });
  });
});

describe('retries', () => {
  it('double the wait up to the cap, and end at the first success', async () => {
    const flaky = (_ctx, { attempt }) => (attempt < 5 ? fail() : { attempt });
    const app = await logged([{ name: 'flaky', enrich: flaky }], {
      resilience: { maxAttempts: 10, retryDelayMs: 2, maxRetryDelayMs: 10 },
      pipeline: { debug: true },
    });
    expect(await app.context()).to.include({ attempt: 5 });
    expect(app.lines.flatMap((line) => line.delayMs ?? [])).to.eql([2, 4, 8, 10]);
  });

  it("follow the enricher's own limit, with one line at the end", async () => {
    const app = await logged([{ name: 'a', maxAttempts: 3, enrich: async () => fail() }], {
      resilience: { maxAttempts: 10, retryDelayMs: 1 },
    });
    await app.get();
    expect(app.lines.map((line) => line.attempts)).to.eql([3]);
  });

  it('leave out a deliberate 4xx', async () => {
    const app = await logged([{ name: 'a', maxAttempts: 3, enrich: (ctx) => ctx.throw(403) }]);
    await app.get();
    expect(app.lines[0].attempts).to.equal(1);
  });

  it('stop when the client has left', async () => {
    let started = false;
    const untilGone = (ctx) => {
      started = true;
      return new Promise((_, reject) => ctx.res.once('close', () => reject(new Error('broken'))));
    };
    const app = await logged([{ name: 'a', maxAttempts: 6, retryDelayMs: 1, enrich: untilGone }]);
    const { socket } = await connect(app.port, 'GET / HTTP/1.1\r\nHost: a\r\n\r\n');
    await until(() => started);
    socket.destroy();
    expect(await until(() => app.lines[0])).to.include({ attempts: 1 });
  });
});

describe('observing enrichers', () => {
  it('writes a debug line for each only when asked', async () => {
    const quiet = await logged([after]);
    const verbose = await logged([after], { pipeline: { debug: true } });
    await Promise.all([quiet.get(), verbose.get()]);
    expect(quiet.lines).to.eql([]);
    expect(verbose.lines).to.have.length(1);
    expect(verbose.lines[0]).to.include({ level: 'debug', enricher: 'after', outcome: 'ok' });
  });

  it('publishes each run once, with its outcome, attempts and timeouts', async () => {
    const runs = [];
    const record = (run) => runs.push(run);
    const flaky = (_ctx, { attempt }) => (attempt === 1 ? never() : {});
    const app = await logged(
      [
        after,
        { name: 'unwanted', when: () => false, enrich() {} },
        { name: 'flaky', timeoutMs: 5, maxAttempts: 2, retryDelayMs: 0, enrich: flaky },
        { name: 'slow', timeoutMs: 5, enrich: never },
        { name: 'stuck', enrich: never },
        { name: 'broken', critical: true, needs: ['flaky', 'slow'], enrich: async () => fail() },
      ],
      { pipeline: { mode: 'parallel' } },
    );
    subscribe('koa-lantern:enricher:run', record);
    await app.get().finally(() => unsubscribe('koa-lantern:enricher:run', record));
    expect(runs.map((run) => [run.name, run.outcome, run.attempts, run.timeouts])).deep.members([
      ['after', 'ok', 1, 0],
      ['unwanted', 'skipped', 1, 0],
      ['flaky', 'ok', 2, 1],
      ['slow', 'timeout', 1, 1],
      ['broken', 'failed', 1, 0],
      ['stuck', 'cancelled', 1, 0],
    ]);
    for (const run of runs) expect(run.durationMs).to.be.at.least(0);
  });
});
