import { randomUUID } from 'node:crypto';
import { runWithContext } from '@koa-lantern/context';
import { conflict, fail } from '@koa-lantern/result';
import { runInUnitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { sleep, until } from '../../../test/support/http.js';
import { aborted, failureOf, gate, withJobs } from './support.js';

const note =
  ({ write }) =>
  (text) =>
    write(text);
const LATER = { delayMs: 60_000 };
const EACH_SECOND = { cron: '* * * * * *' };

withJobs('managing jobs', ({ sql, setUp, effects, triggers }) => {
  it('finds nothing for an id that is unknown or cannot be one', async () => {
    const { jobs } = await setUp({ note });
    for (const id of [randomUUID(), "1' or '1'='1", '\0', undefined]) {
      const found = await Promise.all([
        jobs.get(id),
        jobs.cancel(id),
        jobs.retry(id),
        jobs.reschedule(id, {}),
      ]);
      expect(found).to.eql(Array(4).fill(undefined));
    }
  });

  it('lists by filters, newest first and in pages', async () => {
    const { jobs } = await setUp({ note, other: note });
    const add = (handler, text, tenantId) =>
      runWithContext({ tenantId }, () => sleep(2).then(() => jobs.enqueue(handler, text)));
    const [, b] = [
      await add('note', 'a', 't1'),
      await add('note', 'b', 't1'),
      await add('other', 'c', 't2'),
    ];
    await jobs.cancel(b.id);
    const listed = async (filter) => (await jobs.list(filter)).map((job) => job.payload).join('');
    expect(await listed()).to.equal('cba');
    expect(await listed({ status: ['pending', 'failed'], tenantId: 't1' })).to.equal('a');
    expect(await listed({ handler: 'other' })).to.equal('c');
    expect(await listed({ correlationId: b.correlationId })).to.equal('b');
    expect([await listed({ limit: 2 }), await listed({ before: b.id })]).to.eql(['cb', 'a']);
    expect((await failureOf(jobs.list({ limit: 1001 }))).message).to.include('1 to 1000');
  });

  it('reschedules a pending job, and no other', async () => {
    const { jobs, when, container } = await setUp({ note });
    jobs.start();
    const job = await jobs.enqueue('note', 'a', LATER);
    await sleep(2);
    const moved = await jobs.reschedule(job.id, { delayMs: 10 });
    expect(moved.modifiedAt).to.be.above(job.modifiedAt);
    await when(job, 'completed');
    await runInUnitOfWork(container, async () => {
      for (const refused of [
        () => jobs.reschedule(job.id, {}),
        () => jobs.cancel(job.id),
        () => jobs.retry(job.id),
      ]) {
        expect(await failureOf(refused())).to.include({ code: 'ERR-BIZ-003' });
      }
    });
    expect(await effects()).to.eql(['a']);
    await until(async () => (await triggers()) === 0);
  });

  it('cancels a pending job, unless the unit of work fails, and can retry it', async () => {
    const { jobs, when, container } = await setUp({ note });
    const job = await jobs.enqueue('note', 'a', { name: 'n' });
    await runInUnitOfWork(container, () => jobs.cancel(job.id).then(() => fail(conflict())));
    expect([await jobs.get(job.id), await triggers()]).to.eql([job, 1]);
    const cancelled = await jobs.cancel(job.id);
    expect([cancelled.status, await jobs.cancel(job.id), await triggers()]).to.eql([
      'cancelled',
      cancelled,
      0,
    ]);

    const successor = await jobs.enqueue('note', 'b', { name: 'n' });
    expect((await failureOf(jobs.retry(job.id))).code).to.equal('ERR-BIZ-002');
    jobs.start();
    await when(successor, 'completed');
    await when(await jobs.retry(job.id), 'completed');
    expect(await effects()).to.eql(['a', 'b']);
  });

  for (const from of ['its own', 'another']) {
    it(`cancels a running job from ${from} process, through its signal`, async () => {
      const [started, start] = gate();
      const handlers = {
        long:
          ({ write }) =>
          async (_payload, { signal }) => {
            // On PGlite, a handler that has written would keep another from reaching the database.
            if (from === 'its own') await write('a');
            start(signal);
            await aborted(signal);
          },
      };
      const { jobs, outcomes } = await setUp(handlers);
      const { id } = await jobs.enqueue('long');
      jobs.start();
      const signal = await started;
      await (from === 'its own' ? jobs : (await setUp(handlers)).jobs).cancel(id);
      expect([await outcomes(1), signal.reason.code]).to.eql([
        ['cancelled'],
        'LANTERN_JOB_CANCELLED',
      ]);
      expect([(await jobs.get(id)).status, await effects(), await triggers()]).to.eql([
        'cancelled',
        [],
        0,
      ]);
    });
  }

  it('gives a failed job all its attempts again', async () => {
    let runs = 0;
    const { jobs, when } = await setUp(
      { third: () => () => (++runs < 4 ? Promise.reject(new Error('no')) : 0) },
      { maxAttempts: 2 },
    );
    jobs.start();
    const { id } = await when(await jobs.enqueue('third'), 'failed');
    expect((await when(await jobs.retry(id), 'completed')).attempts).to.equal(2);
  });

  it('prunes ended jobs by their age, and never a waiting one', async () => {
    const { jobs } = await setUp({ note });
    const kinds = [
      'completed 8',
      'completed 6',
      'cancelled 8',
      'failed 8',
      'failed 31',
      'pending 400',
      'running 400',
    ];
    for (const kind of kinds) {
      const { id } = await jobs.enqueue('note', kind);
      await sql(
        "update lantern_jobs set status = $2, modified_at = now() - $3::int * interval '1 day' where id = $1",
        [id, ...kind.split(' ')],
      );
    }
    expect(await jobs.prune()).to.equal(3);
    expect((await jobs.list()).map((job) => job.payload)).to.have.members([
      'completed 6',
      'failed 8',
      'pending 400',
      'running 400',
    ]);
  });

  it('keeps a recurring job going through success and failure, until it is cancelled', async () => {
    let runs = 0;
    const tick =
      ({ write }) =>
      async () => {
        await write(`run ${++runs}`);
        if (runs === 1) throw new Error('no');
      };
    const { jobs, outcomes } = await setUp({ tick }, { maxAttempts: 1 });
    const { id } = await jobs.enqueue('tick', undefined, EACH_SECOND);
    jobs.start();
    expect(await outcomes(3)).to.eql(['failed', 'completed', 'completed']);
    await jobs.stop();
    const job = await jobs.get(id);
    expect(job).to.include({ status: 'pending', attempts: 0, timeZone: 'UTC' });
    expect(job.runAt.getMilliseconds()).to.equal(0);
    expect([(await effects()).slice(0, 2), await triggers()]).to.eql([['run 2', 'run 3'], 1]);
    await jobs.cancel(id);
    expect(await triggers()).to.equal(0);
  });

  it('reads cron in its time zone, and keeps the turn of a schedule that is declared again', async () => {
    const { jobs } = await setUp({ note });
    const nightly = {
      name: 'nightly',
      replace: true,
      cron: '30 3 * * *',
      timeZone: 'Asia/Jakarta',
    };
    const { id, runAt } = await jobs.enqueue('note', 'a', nightly);
    expect(runAt.toISOString()).to.match(/T20:30:00\.000Z$/);
    const moved = await jobs.reschedule(id, { delayMs: 5000 });
    expect(await jobs.enqueue('note', 'b', nightly)).to.deep.include({
      id,
      payload: 'b',
      runAt: moved.runAt,
      cron: nightly.cron,
    });
    expect(
      (await jobs.enqueue('note', 'b', { ...nightly, cron: '0 4 * * *' })).runAt.toISOString(),
    ).to.include('T21:00');
    expect(await triggers()).to.equal(1);
  });

  it('lets a handler end its own schedule, and keeps what it wrote', async () => {
    const last =
      ({ write }) =>
      (_payload, { job }) =>
        write('a').then(() => jobs.cancel(job.id));
    const { jobs, when, outcomes } = await setUp({ last });
    jobs.start();
    await when(await jobs.enqueue('last', undefined, EACH_SECOND), 'cancelled');
    expect([await outcomes(1), await effects(), await triggers()]).to.eql([
      ['completed'],
      ['a'],
      0,
    ]);
  });
});
