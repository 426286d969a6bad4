import { expect } from 'chai';
import { sleep, until } from '../../../test/support/http.js';
import { gate, withJobs } from './support.js';

withJobs('workers with different handlers', ({ sql, setUp, effects }) => {
  const GRACE = { handlerGraceMs: 100 };
  const note = ({ write }) => write;
  const unhandled = async () =>
    (await sql('select count(*) from lantern_jobs where unhandled_since is not null'))[0].count;

  it('leave a job to the busy one that has its handler, and its schedule goes on', async () => {
    const [freed, free] = gate();
    const slow =
      ({ write }) =>
      (text) =>
        freed.then(() => write(text));
    let ticks = 0;
    const tick = () => () => void ticks++;
    const able = await setUp({ slow, tick }, { ...GRACE, maxConcurrency: 1 });
    const other = await setUp({ note }, GRACE);
    const texts = [...'0123456789'];
    const waiting = [];
    for (const text of texts) waiting.push(await able.jobs.enqueue('slow', text));
    const cron = await able.jobs.enqueue('tick', undefined, { cron: '* * * * * *' });
    able.jobs.start();
    await able.when(waiting[0], 'running');
    await until(async () => (await sql('select from lantern_job_workers')).length === 1);
    other.jobs.start();
    // The other worker's own job stands behind all of these, and still runs.
    await other.when(await other.jobs.enqueue('note', 'x'), 'completed');
    await sleep(1500);
    free();

    for (const job of waiting) expect((await able.when(job, 'completed')).attempts).to.equal(1);
    await until(() => ticks >= 2);
    expect((await able.when(cron, 'pending')).lastError).to.equal(null);
    expect([await effects(), await other.outcomes(1)]).to.eql([[...texts, 'x'], ['completed']]);
  });

  it('fail a job once the last worker with its handler has stopped', async () => {
    const [freed, free] = gate();
    const able = await setUp({ slow: () => () => freed }, { ...GRACE, maxConcurrency: 1 });
    const other = await setUp({ note }, GRACE);
    const [first, second] = [await able.jobs.enqueue('slow'), await able.jobs.enqueue('slow')];
    able.jobs.start();
    await able.when(first, 'running');
    other.jobs.start();
    const stopped = able.jobs.stop();
    free();
    await stopped;
    expect((await other.when(second, 'failed')).lastError.code).to.equal('LANTERN_NO_HANDLER');
  });

  it('count a worker as gone when its lease has run out', async () => {
    await sql(`insert into lantern_job_workers
      values (gen_random_uuid(), '{note}', now() + interval '1 hour')`);
    const job = await (await setUp({ note })).jobs.enqueue('note', 'a');
    const other = await setUp({}, GRACE);
    other.jobs.start();
    await sleep(300);
    expect([await other.jobs.get(job.id), await unhandled()]).to.eql([job, 0]);
    await sql("update lantern_job_workers set alive_until = now() where 'note' = any(handlers)");
    await other.when(job, 'failed');
  });

  it('end the grace period when a worker with the handler comes, however busy', async () => {
    const [freed, free] = gate();
    const able = await setUp({ slow: () => () => freed }, { maxConcurrency: 1, leaseMs: 1000 });
    const other = await setUp({}, { leaseMs: 1000 });
    for (let each = 0; each < 3; each++) await able.jobs.enqueue('slow');
    other.jobs.start();
    await until(async () => (await unhandled()) === 3);
    able.jobs.start();
    await until(async () => (await unhandled()) === 0).finally(free);
    expect(await able.outcomes(3)).to.eql(['completed', 'completed', 'completed']);
  });
});
