import { createJobs } from '@koa-lantern/jobs';
import { runInUnitOfWork } from '@koa-lantern/scope';
import { openDatabase } from '@koa-lantern/sql';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import fc from 'fast-check';
import { emptyDataDir, KINDS } from '../../../test/support/database.js';
import { sleep, until } from '../../../test/support/http.js';
import { startPostgres } from '../../../test/support/postgres.js';
import { startNode } from '../../../test/support/process.js';

async function startWorker(env, awaited = 'ready') {
  const worker = startNode(['packages/jobs/test/worker-process.js'], { env });
  await until(() => worker.stderr || worker.stdout.includes(`"msg":"${awaited}"`), 60_000);
  expect(worker.stderr).to.equal('');
  return Object.assign(worker, {
    completed: () => worker.stdout.split('"outcome":"completed"').length - 1,
    end: (signal) => (worker.child.kill(signal), worker.exited),
  });
}

describe('a killed worker on PGlite', function () {
  this.timeout(120_000);

  it('loses no job, between commit and run or in the middle of one, and writes each once', async () => {
    // A lease that outlasts the test: a restart on PGlite has no need to wait for it.
    const env = { DATA_DIR: await emptyDataDir(), LEASE_MS: '600000' };
    await (await startWorker({ ...env, ENQUEUE: '1', HANG: 'yes' }, 'hanging')).end('SIGKILL');
    await (await startWorker({ ...env, ENQUEUE: '2', IDLE: 'yes' })).end('SIGKILL');
    const last = await startWorker(env);
    await until(() => last.completed() === 2, 60_000);
    expect(await last.end('SIGTERM')).to.equal(0);

    const database = await openDatabase({ dataDir: env.DATA_DIR });
    const { rows } = await database
      .executeSql(
        `select n, status, attempts, (select count(*) from lantern_triggers.job) as triggers
        from effects join lantern_jobs on payload::text = n::text order by n`,
      )
      .finally(database.close);
    expect(rows).to.eql([
      { n: 1, status: 'completed', attempts: 2, triggers: 0 },
      { n: 2, status: 'completed', attempts: 1, triggers: 0 },
    ]);
  });
});

if (KINDS.includes('postgres')) {
  describe('three workers on one PostgreSQL', function () {
    this.timeout(180_000);
    let server, database, jobs, workers;
    const one = async (text) => (await database.executeSql(text)).rows[0];
    const undone = async () =>
      (await one("select count(*) from lantern_jobs where status <> 'completed'")).count;

    // A server of their own, since they restart it.
    before(async () => (server = await startPostgres({ fsync: false })));
    after(() => server.stop());
    beforeEach(async () => {
      workers = await Promise.all(
        [1, 2, 3].map(() => startWorker({ DATABASE_URL: server.url, LEASE_MS: '2000' })),
      );
      database = await openDatabase({ url: server.url });
      jobs = await createJobs({
        database,
        container: createContainer(),
        handlers: Object.fromEntries(['count', 'a', 'b'].map((name) => [name, () => () => {}])),
      });
      await database.executeSql('truncate effects, lantern_jobs');
    });
    afterEach(() => database?.close());

    async function expectEachOnce(accepted) {
      await until(async () => (await sleep(100), (await undone()) === 0), 90_000);
      const { rows } = await database.executeSql('select n from effects order by n');
      const written = rows.map(({ n }) => n);
      expect(written).to.include.members(accepted);
      expect(new Set(written).size).to.equal(written.length);
      expect((await one('select count(*) from lantern_jobs')).count).to.equal(written.length);
    }

    it('run 1,000 jobs once each, although one of them is killed', async () => {
      const numbers = Array.from({ length: 1000 }, (_, n) => n);
      const enqueued = Promise.all(
        [0, 1, 2, 3].map(async (lane) => {
          for (const n of numbers) if (n % 4 === lane) await jobs.enqueue('count', n);
        }),
      );
      await until(() => workers[0].completed() >= 50, 60_000);
      // Stopped first, and only while it has a job under way, so that the kill must hit a run.
      const others = workers.slice(1);
      await until(async () => {
        workers[0].child.kill('SIGSTOP');
        await sleep(700);
        const stuck =
          "select count(*) from lantern_jobs where status = 'running' and modified_at < now() - interval '600 ms'";
        if ((await one(stuck)).count > 0) return true;
        workers[0].child.kill('SIGCONT');
        await sleep(10);
      }, 60_000);
      await workers[0].end('SIGKILL');
      await enqueued;
      await expectEachOnce(numbers);
      expect(
        (
          await one(
            "select count(*) from lantern_jobs where last_error->>'code' = 'LANTERN_WORKER_LOST'",
          )
        ).count,
      ).to.be.above(0);
      for (const worker of others) expect(worker.completed()).to.be.above(0);
    });

    it('complete each job once, with different handlers, kills and an outage', async () => {
      // Each handler has a worker that lives. Those that come and go lack one of them.
      const env = { DATABASE_URL: server.url, LEASE_MS: '4000', GRACE_MS: '2000' };
      await Promise.all(workers.map((worker) => worker.end('SIGTERM')));
      const start = (HANDLERS) => startWorker({ ...env, HANDLERS });
      const steady = await Promise.all(['a', 'b,count'].map(start));
      const round = fc.record({
        handlers: fc.constantFrom('a', 'b', 'a,count', 'b,count'),
        names: fc.array(fc.constantFrom('a', 'b', 'count'), { minLength: 150, maxLength: 150 }),
        killAfter: fc.integer({ min: 1, max: 10 }),
      });
      const rounds = fc.sample(round, { seed: 20261224, numRuns: 4 });
      const accepted = [];
      for (const [at, { handlers, names, killAfter }] of rounds.entries()) {
        const doomed = await start(handlers);
        const numbers = names.map((_, each) => accepted.length + each);
        // In one transaction, so that they are all due together.
        await runInUnitOfWork(createContainer(), async () => {
          for (const [each, name] of names.entries()) await jobs.enqueue(name, numbers[each]);
        });
        accepted.push(...numbers);
        await until(() => doomed.completed() >= killAfter || undone().then((n) => n === 0), 60_000);
        await doomed.end('SIGKILL');
        if (at !== 1) continue;
        await server.restart();
        await until(() =>
          undone().then(
            () => true,
            () => false,
          ),
        );
      }
      await expectEachOnce(accepted);
      for (const worker of steady)
        expect([await worker.end('SIGTERM'), worker.stderr]).to.eql([0, '']);
    });

    it('lose no accepted job when the server restarts under load', async () => {
      const accepted = [];
      let refused = 0;
      const enqueued = Promise.all(
        [0, 1, 2, 3].map(async (lane) => {
          for (let n = lane; (accepted.length < 600 || refused === 0) && n < 20_000; n += 4) {
            await jobs.enqueue('count', n).then(
              () => accepted.push(n),
              () => (refused++, sleep(20)),
            );
          }
        }),
      );
      await until(
        () => accepted.length >= 250 && workers.every((worker) => worker.completed() > 0),
        60_000,
      );
      await server.restart();
      await enqueued;
      await expectEachOnce(accepted);
      expect(refused).to.be.above(0);
      for (const worker of workers)
        expect([await worker.end('SIGTERM'), worker.stderr]).to.eql([0, '']);
    });
  });
}
