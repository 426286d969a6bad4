import { currentContext, runWithContext } from '@koa-lantern/context';
import { afterCommit, runInUnitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { sleep, until } from '../../../test/support/http.js';
import { aborted, failureOf, gate, withJobs } from './support.js';

const note = ({ write }) => write;

withJobs('jobs at awkward moments', ({ target, sql, setUp, effects, triggers }) => {
  it('never stores a job without its trigger when nobody awaits the enqueue', async () => {
    const { jobs, container } = await setUp({ note });
    // The unit of work ends at each point of the enqueue in turn.
    for (let ticks = 0; ticks < 20; ticks++) {
      const forgetful = async () => {
        await sql('select 1');
        jobs.enqueue('note', 'a').catch(() => {});
        for (let at = 0; at < ticks; at++) await undefined;
      };
      await runInUnitOfWork(container, forgetful).catch(() => {});
    }
    expect((await jobs.list()).length).to.equal(await triggers());
  });

  it('keeps a job that is enqueued beside a change which is refused', async () => {
    const { jobs, container } = await setUp({ note });
    const pending = await jobs.enqueue('note', 'a');
    const named = await jobs.cancel((await jobs.enqueue('note', 'b', { name: 'n' })).id);
    await jobs.enqueue('note', 'c', { name: 'n' });
    for (const { id } of [pending, named]) {
      const results = await runInUnitOfWork(container, () =>
        Promise.allSettled([jobs.retry(id), jobs.enqueue('note', 'd')]),
      );
      expect(results.map(({ status }) => status)).to.eql(['rejected', 'fulfilled']);
    }
    expect([(await jobs.list({ status: 'pending' })).length, await triggers()]).to.eql([4, 4]);
  });

  for (const cause of ['its time limit', 'a cancellation']) {
    it(`calls abort listeners in the run's context and transaction, on ${cause}`, async () => {
      const [started, start] = gate();
      const [heard, hear] = gate();
      const listening =
        ({ write }) =>
        (_payload, { signal }) => {
          signal.addEventListener('abort', () => {
            const tenantId = currentContext()?.tenantId;
            const done = () => hear(tenantId);
            write('escaped').then(done, done);
          });
          start();
          return aborted(signal);
        };
      const timeoutMs = cause === 'its time limit' ? 50 : 60_000;
      const { jobs, outcomes } = await setUp({ listening }, { timeoutMs, maxAttempts: 1 });
      const { id } = await runWithContext({ tenantId: 'own' }, () => jobs.enqueue('listening'));
      jobs.start();
      await started;
      if (cause === 'a cancellation')
        await runWithContext({ tenantId: 'other' }, () => jobs.cancel(id));
      await outcomes(1);
      expect([await heard, await effects()]).to.eql(['own', []]);
    });
  }

  it('does not tell the after-commit hook of a completed run that it was cancelled', async () => {
    let wasAborted;
    const hooked =
      () =>
      (_payload, { signal }) =>
        afterCommit(() => sleep(150).then(() => (wasAborted = signal.aborted)));
    const { jobs, outcomes } = await setUp({ hooked });
    await jobs.enqueue('hooked');
    jobs.start();
    expect([await outcomes(1), wasAborted]).to.eql([['completed'], false]);
  });

  it('gives up the place of a run whose after-commit hook outlasts the time limit', async () => {
    const [released, release] = gate();
    const { jobs, outcomes } = await setUp(
      { note, hooked: { handler: () => () => afterCommit(() => released), timeoutMs: 1500 } },
      { maxConcurrency: 1 },
    );
    await jobs.enqueue('hooked');
    await jobs.enqueue('note', 'a');
    jobs.start();
    expect(await outcomes(2).finally(release)).to.eql(['completed', 'completed']);
  });

  it('does not take the running jobs of the same process for dead', async () => {
    const [released, release] = gate();
    const handlers = { note, long: () => () => released };
    const [first, second] = [await setUp(handlers), await setUp(handlers)];
    first.jobs.start();
    const { id } = await first.when(await first.jobs.enqueue('long'), 'running');
    second.jobs.start();
    await second.when(await second.jobs.enqueue('note', 'a'), 'completed');
    release();
    expect(await first.when({ id }, 'completed')).to.include({ attempts: 1, lastError: null });
  });

  it('runs a job again whose outcome could not be stored', async () => {
    const { jobs, outcomes, when } = await setUp({ note }, { leaseMs: 1000 });
    const job = await jobs.enqueue('note', 'a');
    await sql(
      'alter table lantern_jobs add constraint jam check (attempts = 0 or status = $$running$$)',
    );
    jobs.start();
    const seen = [await outcomes(1), await effects()];
    await sql('alter table lantern_jobs drop constraint jam');
    expect(seen).to.eql([['interrupted'], []]);
    await when(job, 'completed');
    expect([await effects(), await triggers()]).to.eql([['a'], 0]);
  });

  if (target.kind !== 'postgres') return;

  it('keeps the fence when a handler has cancelled itself in a savepoint that failed', async () => {
    const [undone, undo] = gate();
    const [resumed, resume] = gate();
    const fickle =
      ({ write }) =>
      async (_payload, { job }) => {
        const regret = () => jobs.cancel(job.id).then(() => Promise.reject(new Error('no')));
        undo(await failureOf(runInUnitOfWork(container, regret, { mode: 'savepoint' })));
        await resumed;
        await write('a');
      };
    const { jobs, container, outcomes } = await setUp({ fickle }, { pollIntervalMs: 60_000 });
    const { id } = await jobs.enqueue('fickle');
    jobs.start();
    await undone;
    await jobs.cancel(id).then(resume);
    expect([await outcomes(1), await effects()]).to.eql([['cancelled'], []]);
  });

  it('runs other jobs while a transaction holds a due one, and that one afterwards', async () => {
    const [holding, hold] = gate();
    const [released, release] = gate();
    const { jobs, container, when } = await setUp({ note }, { maxConcurrency: 1 });
    const [held, free] = [await jobs.enqueue('note', 'a'), await jobs.enqueue('note', 'b')];
    const undecided = failureOf(
      runInUnitOfWork(container, async () => {
        hold(await jobs.cancel(held.id));
        await released;
        throw new Error('no');
      }),
    );
    await holding;
    jobs.start();
    await when(free, 'completed').finally(release);
    await undecided;
    expect((await when(held, 'completed')).attempts).to.equal(1);
    await until(async () => (await triggers()) === 0);
  });
});
