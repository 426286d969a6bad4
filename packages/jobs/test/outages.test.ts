import { randomBytes } from 'node:crypto';
import { expect } from 'chai';
import { until } from '../../../test/support/http.js';
import { startRelay } from '../../../test/support/relay.js';
import { gate, withJobs } from './support.js';

withJobs('a worker whose database fails', ({ target, sql, setUp, effects }) => {
  const note = ({ write }) => write;
  const warningOf = ({ log }) =>
    until(() => log.lines.find(({ msg }) => msg === 'the job worker could not use the database'));

  it('logs the cause if its role may not change the triggers, and goes on once it may', async () => {
    const role = `worker_${randomBytes(6).toString('hex')}`;
    const database =
      target.kind === 'pglite' ? target.database : await target.open({ maxConnections: 1 });
    const worker = await setUp({ idle: () => () => {} }, { database });
    const job = await worker.jobs.enqueue('idle');
    await sql(`create role ${role}; grant usage on schema public, lantern_triggers to ${role};
      grant all on all tables in schema public to ${role};
      grant select, insert on all tables in schema lantern_triggers to ${role}`);
    try {
      await database.executeSql(`set role ${role}`);
      worker.jobs.start();
      expect((await warningOf(worker)).err).to.include({
        code: '42501',
        message: 'permission denied for table job',
      });
    } finally {
      await database.executeSql('reset role');
      await sql(`drop owned by ${role}; drop role ${role}`);
    }
    expect((await worker.when(job, 'completed')).attempts).to.equal(1);
  });

  if (target.kind !== 'postgres') return;

  const relays = [];
  afterEach(() => Promise.all(relays.splice(0).map((relay) => relay.stop())));

  /** A worker behind a relay, whose handler writes once `resumed` settles, and a direct view. */
  async function relayed(resumed, options) {
    const relay = await startRelay(target.url);
    relays.push(relay);
    const database = await target.open({ url: relay.url, connectTimeoutMs: 2000 });
    const late = () => async (text) => {
      await database.executeSql('insert into effects values ($1)', [text]);
      await resumed;
    };
    const worker = await setUp({ late }, { database, ...options });
    return { relay, database, worker, direct: await setUp({ late, note }) };
  }

  it('warns when its connections fall silent, and recovers on new ones', async () => {
    const { relay, worker, direct } = await relayed(undefined, { leaseMs: 3000 });
    worker.jobs.start();
    await direct.when(await direct.jobs.enqueue('late', 'a'), 'completed');
    relay.stall();
    const job = await direct.jobs.enqueue('late', 'b');
    expect((await warningOf(worker)).err.code).to.equal('LANTERN_DATABASE_TIMEOUT');
    await direct.when(job, 'completed');
    expect(await effects()).to.eql(['a', 'b']);
  });

  it('stops, and lets the database close, while its connections are silent', async () => {
    const { relay, database, worker, direct } = await relayed(new Promise(() => {}));
    worker.jobs.start();
    await direct.when(await direct.jobs.enqueue('late', 'a'), 'running');
    relay.stall();
    expect(await worker.jobs.stop({ timeoutMs: 100 })).to.eql({ interrupted: 1 });
    await database.close();
    expect(await effects()).to.eql([]);
  });

  for (const fault of ['stop', 'stall']) {
    it(`gives back the only attempt of a run that ends while the relay does ${fault}`, async () => {
      const [resumed, resume] = gate();
      const { relay, worker, direct } = await relayed(resumed, { maxAttempts: 1, leaseMs: 3000 });
      worker.jobs.start();
      const job = await direct.jobs.enqueue('late', 'a');
      const writing = "select from pg_locks where relation = 'effects'::regclass";
      await until(async () => (await sql(writing)).length > 0);
      await relay[fault]();
      await warningOf(worker);
      resume();
      const [first] = await worker.outcomes(1);
      if (fault === 'stop') await relay.start();
      expect(first).to.equal('interrupted');
      expect(await direct.when(job, 'completed')).to.include({ attempts: 1, lastError: null });
      expect(await effects()).to.eql(['a']);
    });
  }
});
