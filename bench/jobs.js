import assert from 'node:assert/strict';
import { openSync } from 'node:fs';
import { devNull } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { asValue, createContainer } from 'awilix';
import { createJobs } from 'koa-lantern/jobs';
import { createLogger } from 'koa-lantern/logging';
import { openDatabase } from 'koa-lantern/sql';
import pg from 'pg';
import PgBoss from 'pg-boss';
import pino from 'pino';
import { startPostgres } from '../test/support/postgres.js';
import { median, printTable } from './harness.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7);
const JOBS = 1000;
const CONCURRENCY = 5;
const WRITE = 'insert into effects values ($1)';
const NUMBERS = Array.from({ length: JOBS }, (_, n) => n);

/**
 * pg-boss at its quickest for one transaction a job. `work()` would wait 500 ms after each batch, so
 * this fetches in a loop: each lane for itself, or one batch for all lanes.
 */
async function bare(url, lanes, batchSize) {
  const pool = new pg.Pool({ connectionString: url });
  const boss = await new PgBoss({
    db: { executeSql: pool.query.bind(pool) },
    supervise: false,
    schedule: false,
  }).start();
  await boss.createQueue('bare');
  async function handle({ id, data }) {
    const client = await pool.connect();
    await client.query('begin');
    await client.query(WRITE, [data.n]);
    await boss.complete('bare', id, null, { db: { executeSql: client.query.bind(client) } });
    await client.query('commit');
    client.release();
  }
  async function lane() {
    for (
      let batch;
      (batch = await boss.fetch('bare', { batchSize, priority: false })).length > 0;
    ) {
      await Promise.all(batch.map(handle));
    }
  }
  return {
    fill: () => boss.insert(NUMBERS.map((n) => ({ name: 'bare', data: { n } }))),
    drain: () => Promise.all(Array.from({ length: lanes }, lane)),
    close: () => pool.end(),
  };
}

async function ours(database) {
  let left, finish;
  const count =
    ({ sql }) =>
    async ({ n }) => {
      await sql(WRITE, [n]);
      if (--left === 0) finish();
    };
  const jobs = await createJobs({
    ...{ database, handlers: { count }, maxConcurrency: CONCURRENCY },
    container: createContainer().register({ sql: asValue(database.executeSql) }),
    logger: createLogger(pino.destination({ dest: openSync(devNull, 'w'), sync: false })),
  });
  return {
    fill: () => Promise.all(NUMBERS.map((n) => jobs.enqueue('count', { n }))),
    async drain() {
      left = JOBS;
      await new Promise((resolve) => ((finish = resolve), jobs.start()));
      await jobs.stop();
    },
    close: () => {},
  };
}

export async function run() {
  const server = await startPostgres();
  const database = await openDatabase({ url: server.url });
  const perSecond = {};
  try {
    await database.executeSql('create table effects (n int)');
    const contestants = Object.entries({
      'pg-boss, a fetch for each job': await bare(server.url, CONCURRENCY, 1),
      'pg-boss, in batches': await bare(server.url, 1, CONCURRENCY),
      'koa-lantern': await ours(database),
    });
    for (let round = -1; round < ROUNDS; round++) {
      contestants.push(contestants.shift());
      for (const [name, { fill, drain }] of contestants) {
        await database.executeSql(
          'truncate effects, lantern_jobs, lantern_triggers.job, pgboss.job',
        );
        await fill();
        await database.executeSql('analyze');
        await sleep(50);
        const startedAt = performance.now();
        await drain();
        if (round >= 0)
          (perSecond[name] ??= []).push((JOBS * 1000) / (performance.now() - startedAt));
        const { rows } = await database.executeSql(
          'select count(*), count(distinct n) as different from effects',
        );
        assert.deepEqual(rows, [{ count: JOBS, different: JOBS }], name);
      }
    }
    for (const [, { close }] of contestants) await close();
  } finally {
    await database.close();
    await server.stop();
  }

  const { 'koa-lantern': own, ...peers } = perSecond;
  const rows = Object.entries(peers).map(([peer, rates]) => {
    const ratio = median(own.map((rate, round) => rate / rates[round]));
    return {
      peer,
      'its jobs/s': median(rates).toFixed(0),
      'our jobs/s': median(own).toFixed(0),
      ratio: ratio.toFixed(2),
    };
  });
  printTable(
    `${JOBS} waiting jobs, ${CONCURRENCY} at a time, on PostgreSQL, median of ${ROUNDS} rounds`,
    rows,
  );
}
