import { createJobs } from '@koa-lantern/jobs';
import { conflict, fail } from '@koa-lantern/result';
import { runInUnitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { sleep, until } from '../../../test/support/http.js';
import { failureOf, withJobs } from './support.js';

const note =
  ({ write }) =>
  (text) =>
    write(text);

withJobs('enqueue', ({ target, setUp, effects, triggers, write }) => {
  it('gives the record, and runs nothing until a worker starts', async () => {
    const { jobs, when } = await setUp({ note });
    const job = await jobs.enqueue('note', 'a', { name: 'first', properties: { source: 'test' } });
    const { id, createdAt } = job;
    expect(job).to.eql({
      ...{
        id,
        handler: 'note',
        name: 'first',
        payload: 'a',
        properties: { source: 'test' },
        status: 'pending',
      },
      ...{ attempts: 0, lastError: null, runAt: createdAt, cron: null, timeZone: null },
      ...{
        correlationId: null,
        tenantId: null,
        userId: null,
        createdAt,
        modifiedAt: createdAt,
        handledAt: null,
      },
    });
    await sleep(60);
    expect(await jobs.get(id)).to.eql(job);
    jobs.start();
    const done = await when(job, 'completed');
    expect(done).to.deep.include({ attempts: 1, handledAt: done.modifiedAt });
    expect(done.modifiedAt).to.be.above(createdAt);
    expect(await effects()).to.eql(['a']);
    await until(async () => (await triggers()) === 0);
  });

  it('hands over any JSON as it was', async () => {
    const seen = [];
    const { jobs } = await setUp(
      { see: () => (payload) => seen.push(payload) },
      { maxConcurrency: 1 },
    );
    const payloads = [
      undefined,
      null,
      'text',
      '"quoted"',
      0,
      [1, [2]],
      { z: '\0\ud800 😀', a: { b: false }, n: 1e21 },
    ];
    for (const payload of payloads) await jobs.enqueue('see', payload);
    jobs.start();
    await until(() => seen.length === payloads.length);
    expect(seen).to.have.deep.members(payloads);
  });

  it('is part of the unit of work, and wakes the worker on its commit', async () => {
    const { jobs, container, outcomes } = await setUp({ note }, { pollIntervalMs: 60_000 });
    jobs.start();
    const order = (text, result) =>
      runInUnitOfWork(container, async () => {
        await write(`order ${text}`);
        await jobs.enqueue('note', `job ${text}`);
        await sleep(30);
        return result;
      });
    await order('undone', fail(conflict()));
    await order('kept');
    await outcomes(1);
    expect([await effects(), (await jobs.list()).length]).to.eql([['job kept', 'order kept'], 1]);
  });

  it('waits for a delay and for a time', async () => {
    const { jobs, when } = await setUp({ note });
    jobs.start();
    const at = new Date(Date.now() + 200);
    const [delayed, timed] = [
      await jobs.enqueue('note', 'a', { delayMs: 200 }),
      await jobs.enqueue('note', 'b', { at }),
    ];
    const far = await jobs.enqueue('note', 'c', { delayMs: 400 * 86_400_000 });
    expect([delayed.runAt - delayed.createdAt, timed.runAt]).to.eql([200, at]);
    for (const job of [delayed, timed])
      expect((await when(job, 'completed')).handledAt).to.be.at.least(job.runAt);
    expect((await jobs.get(far.id)).status).to.equal('pending');
  });

  it('adds one job for one name, until that job has ended', async () => {
    const { jobs, when } = await setUp({ note });
    const same = await Promise.all(
      ['a', 'a', 'a', 'a'].map((text) => jobs.enqueue('note', text, { name: 'n' })),
    );
    expect(new Set(same.map((job) => job.id)).size).to.equal(1);
    expect((await jobs.enqueue('note', 'other', { name: 'n' })).payload).to.equal('a');
    jobs.start();
    await when(same[0], 'completed');
    await when(await jobs.enqueue('note', 'b', { name: 'n' }), 'completed');
    expect(await effects()).to.eql(['a', 'b']);
  });

  it('replaces the payload and the time of a named job on request', async () => {
    const { jobs, when } = await setUp({ note });
    jobs.start();
    const old = await jobs.enqueue('note', 'old', { name: 'n', delayMs: 60_000 });
    expect((await jobs.enqueue('note', 'new', { name: 'n', replace: true })).id).to.equal(old.id);
    await when(old, 'completed');
    expect(await effects()).to.eql(['new']);
    await until(async () => (await triggers()) === 0);
  });

  it('refuses what is not JSON or too large, and the unit of work goes on', async () => {
    const { jobs, container } = await setUp({ note }, { maxPayloadBytes: 1000 });
    const cycle = {};
    cycle.a = cycle;
    const REFUSED = [
      [{ a: [1, { when: new Date() }] }, 'payload.a[1].when is of the type Date'],
      [{ n: NaN }, 'payload.n is NaN'],
      [[undefined], 'payload[0] is undefined'],
      [1n, 'of the type bigint'],
      [{ f() {} }, 'of the type function'],
      [cycle, 'has a cycle'],
      ['é'.repeat(500), 'more than 1000 bytes'],
      [Array(1e6).fill(0), 'more than 1000 bytes'],
    ];
    await runInUnitOfWork(container, async () => {
      for (const [payload, text] of REFUSED)
        expect((await failureOf(jobs.enqueue('note', payload))).message).to.include(text);
      await jobs.enqueue('note', 'x'.repeat(998));
    });
    expect(await jobs.list()).to.have.length(1);
  });

  it('refuses bad options and handlers', async () => {
    const { jobs, container } = await setUp({ note });
    const BAD = [
      [{ delayMs: -1 }, '"delayMs"'],
      [{ at: new Date(NaN) }, '"at"'],
      [{ delayMs: 1, cron: '* * * * *' }, 'only one of'],
      [{ cron: 'daily at noon' }, '"cron"'],
      [{ cron: '0 0 30 2 *' }, '"cron"'],
      [{ cron: '2099-01-01T00:00:00' }, '"cron"'],
      [{ cron: '* * * * *', timeZone: 'Mars/Base' }, '"timeZone"'],
      [{ name: 'a\0' }, '"name"'],
      [{ replace: true }, 'without "name"'],
    ];
    for (const [options, text] of BAD)
      expect((await failureOf(jobs.enqueue('note', 1, options))).message).to.include(text);
    expect((await failureOf(jobs.enqueue('toString'))).message).to.include('one of note');
    const { database } = target;
    expect((await failureOf(createJobs({ container, handlers: {} }))).message).to.include(
      'openDatabase()',
    );
    expect(
      (
        await failureOf(
          createJobs({ database, container, handlers: { a: { handler: note, retries: 1 } } }),
        )
      ).message,
    ).to.include('maxAttempts');
  });
});
