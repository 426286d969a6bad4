import { addLogFields, currentContext, runWithContext } from '@koa-lantern/context';
import { businessRule, fail } from '@koa-lantern/result';
import { asFunction } from 'awilix';
import { expect } from 'chai';
import { sleep, until } from '../../../test/support/http.js';
import { aborted, gate, withJobs } from './support.js';

const SECRET = 'hunter2ZQ';

withJobs('a run', ({ sql, setUp, effects, triggers }) => {
  it("has its own scope, and its request's context without the tokens", async () => {
    const seen = [];
    const { jobs, container, log, outcomes } = await setUp({
      look:
        ({ file, logger, requestContext }) =>
        () => {
          logger.info('looking');
          seen.push({ file, context: currentContext(), same: requestContext === currentContext() });
        },
    });
    container.register({
      file: asFunction(() => ({}))
        .scoped()
        .disposer((file) => (file.closed = true)),
    });
    const known = {
      requestId: 'r1',
      correlationId: 'c1',
      tenantId: 't1',
      culture: 'id',
      timeZone: 'Asia/Jakarta',
    };
    const user = { id: 'u1', email: SECRET, claims: { token: SECRET } };
    const job = await runWithContext(
      { ...known, user, httpHeaders: { authorization: SECRET } },
      () => {
        addLogFields({ note: SECRET });
        jobs.start();
        return jobs.enqueue('look');
      },
    );
    await outcomes(1);
    await jobs.enqueue('look');
    await outcomes(2);

    expect(seen[0]).to.eql({
      file: { closed: true },
      context: { ...known, user: { id: 'u1' } },
      same: true,
    });
    expect(seen[1].file).not.to.equal(seen[0].file);
    expect(seen[1].context)
      .to.have.all.keys('requestId', 'correlationId')
      .and.not.include({ correlationId: 'c1' });
    const fields = {
      jobId: job.id,
      jobHandler: 'look',
      attempt: 1,
      correlationId: 'c1',
      userId: 'u1',
      tenantId: 't1',
    };
    expect(log.lines[0]).to.include({ ...fields, msg: 'looking' });
    expect(log.lines[1]).to.include({
      ...fields,
      msg: 'job completed',
      outcome: 'completed',
      level: 30,
    });
    expect(log.lines[1].durationMs).to.be.a('number');
    expect(JSON.stringify(await sql('select * from lantern_jobs')))
      .to.include('Jakarta')
      .and.not.include(SECRET);
  });

  it('is retried with growing waits, and only the attempt that succeeds writes', async () => {
    const waits = [];
    const flaky =
      ({ write }) =>
      async (_payload, { attempt, job }) => {
        waits.push(job.runAt);
        await write(`attempt ${attempt}`);
        if (attempt < 3) throw new Error('not yet');
      };
    const { jobs, outcomes, closing } = await setUp({
      flaky: { handler: flaky, retryDelayMs: 100 },
    });
    const { id } = await jobs.enqueue('flaky');
    jobs.start();
    expect(await outcomes(3)).to.eql(['retrying', 'retrying', 'completed']);
    expect(closing().map((line) => [line.attempt, line.level])).to.eql([
      [1, 40],
      [2, 40],
      [3, 30],
    ]);
    expect(waits[1] - waits[0]).to.be.at.least(50);
    expect(waits[2] - waits[1]).to.be.at.least(100);
    expect(await effects()).to.eql(['attempt 3']);
    expect(await jobs.get(id)).to.include({ status: 'completed', attempts: 3 });
  });

  it('fails for good after its attempts, with the last error masked and no trigger left', async () => {
    const broken = () => () =>
      Promise.reject(Object.assign(new RangeError(`password=${SECRET} \0`), { code: 'E1' }));
    const { jobs, when, outcomes, log } = await setUp({ broken }, { maxAttempts: 2 });
    jobs.start();
    const job = await when(await jobs.enqueue('broken'), 'failed');
    expect(job.lastError).to.include({ type: 'RangeError', code: 'E1' });
    expect(job.lastError.message).to.include('password=[REDACTED]');
    expect(job).to.deep.include({ attempts: 2, handledAt: job.modifiedAt });
    expect(await outcomes(2)).to.eql(['retrying', 'failed']);
    expect(JSON.stringify(job) + log.text()).not.to.include(SECRET);
    await until(async () => (await triggers()) === 0);
  });

  it('fails at once on a failed result, and tells of a handler that gives no function', async () => {
    const refuse =
      ({ write }) =>
      () =>
        write('a').then(() => fail(businessRule('No.')));
    const { jobs, when } = await setUp({
      refuse,
      flat: { handler: async () => Promise.reject(new Error('x')), maxAttempts: 1 },
    });
    jobs.start();
    expect(await when(await jobs.enqueue('refuse'), 'failed')).to.nested.include({
      attempts: 1,
      'lastError.code': 'ERR-BIZ-001',
    });
    expect((await when(await jobs.enqueue('flat'), 'failed')).lastError.code).to.equal(
      'LANTERN_INVALID_HANDLER',
    );
    expect(await effects()).to.eql([]);
  });

  it('is aborted at its time limit, and a handler that goes on writes nothing', async () => {
    const [late, finish] = gate();
    const stubborn =
      ({ write }) =>
      async (_payload, { signal }) => {
        await write('early');
        await aborted(signal).catch(() => sleep(20));
        finish(await write('late').catch((error) => error.code));
      };
    const { jobs, when } = await setUp({ stubborn }, { timeoutMs: 1000, maxAttempts: 1 });
    jobs.start();
    expect((await when(await jobs.enqueue('stubborn'), 'failed')).lastError.code).to.equal(
      'LANTERN_JOB_TIMEOUT',
    );
    expect([await late, await effects()]).to.eql(['LANTERN_UNIT_OF_WORK_ENDED', []]);
  });

  it('shares the process with no more runs than `maxConcurrency`', async () => {
    let [now, most] = [0, 0];
    const busy = () => async () => {
      most = Math.max(most, ++now);
      await until(() => most >= 3).then(() => sleep(10));
      now--;
    };
    const { jobs, outcomes } = await setUp({ busy }, { maxConcurrency: 3 });
    for (let at = 0; at < 12; at++) await jobs.enqueue('busy');
    jobs.start();
    await outcomes(12);
    expect(most).to.equal(3);
  });

  it('stays cancelled when its trigger cannot be removed, and a worker sweeps that away', async () => {
    const { jobs, log, closing } = await setUp({ note: ({ write }) => write });
    await sql(`create or replace function refuse() returns trigger language plpgsql as $$ begin raise 'no'; end $$;
      create trigger keep before delete on lantern_triggers.job for each row execute function refuse()`);
    const cancelled = await jobs.cancel((await jobs.enqueue('note', 'a')).id);
    await jobs.enqueue('note', 'b', { delayMs: 60_000 });
    expect(log.lines.map(({ level, msg }) => [level, msg])).to.eql([
      [40, 'job triggers could not be removed'],
    ]);
    expect(await triggers()).to.equal(2);

    await sql('drop trigger keep on lantern_triggers.job');
    jobs.start();
    await until(async () => (await triggers()) === 1);
    expect([await jobs.get(cancelled.id), await effects(), closing()]).to.eql([cancelled, [], []]);
  });

  it('keeps its job past the lease for as long as it lives', async () => {
    const handlers = {
      long:
        ({ write }) =>
        () =>
          sleep(3750).then(() => write('a')),
    };
    const [first, second] = [
      await setUp(handlers, { leaseMs: 1500 }),
      await setUp(handlers, { leaseMs: 1500 }),
    ];
    second.jobs.start();
    await sleep(100);
    first.jobs.start();
    expect((await first.when(await first.jobs.enqueue('long'), 'completed')).attempts).to.equal(1);
  });

  it('cannot commit once another worker has taken its job up', async () => {
    const [resumed, resume] = gate();
    // Its heartbeat is too rare to tell it.
    const slow = await setUp(
      {
        work:
          ({ write }) =>
          () =>
            resumed.then(() => write('slow')),
      },
      { pollIntervalMs: 60_000, leaseMs: 600_000 },
    );
    const job = await slow.jobs.enqueue('work');
    slow.jobs.start();
    await slow.when(job, 'running');
    await sql('update lantern_jobs set lease_until = now()');
    const other = await setUp({
      work:
        ({ write }) =>
        () =>
          write('other'),
    });
    other.jobs.start();
    expect(await other.outcomes(2)).to.eql(['retrying', 'completed']);
    resume();
    expect([await slow.outcomes(1), await effects()]).to.eql([['superseded'], ['other']]);
    expect((await slow.jobs.get(job.id)).lastError.code).to.equal('LANTERN_WORKER_LOST');
  });

  it('is waited for at shutdown, and past the limit is given back with its attempt', async () => {
    const [stopping, beginStop] = gate();
    const handlers = {
      short:
        ({ write }) =>
        () =>
          stopping.then(() => sleep(100)).then(() => write('short')),
      endless:
        () =>
        (_payload, { signal }) =>
          aborted(signal),
    };
    const { jobs, when, outcomes } = await setUp(handlers);
    jobs.start();
    await when(await jobs.enqueue('short'), 'running');
    beginStop();
    expect([await jobs.stop(), await effects()]).to.eql([{ interrupted: 0 }, ['short']]);

    jobs.start();
    const { id } = await when(await jobs.enqueue('endless'), 'running');
    expect(await jobs.stop({ timeoutMs: 50 })).to.eql({ interrupted: 1 });
    expect(await jobs.get(id)).to.include({ status: 'pending', attempts: 0, lastError: null });
    expect([await outcomes(2), await triggers()]).to.eql([['completed', 'interrupted'], 1]);
  });

  it('is left to a newer version during the grace period, and fails after it', async () => {
    const newer = await setUp({ fresh: ({ write }) => write, never: () => () => {} });
    const older = await setUp({ old: () => () => {} }, { handlerGraceMs: 60_000 });
    const job = await newer.jobs.enqueue('fresh', 'a');
    older.jobs.start();
    await until(async () => (await sql('select unhandled_since as at from lantern_jobs'))[0].at);
    expect(await older.jobs.get(job.id)).to.eql(job);
    newer.jobs.start();
    expect((await newer.when(job, 'completed')).attempts).to.equal(1);

    await Promise.all([newer.jobs.stop(), older.jobs.stop()]);
    const last = await setUp({}, { handlerGraceMs: 100 });
    const orphan = await newer.jobs.enqueue('never', undefined, { cron: '* * * * * *' });
    last.jobs.start();
    expect((await last.when(orphan, 'failed')).lastError.code).to.equal('LANTERN_NO_HANDLER');
    expect(await last.outcomes(1)).to.eql(['failed']);
    await until(async () => (await triggers()) === 0);
  });
});
