// A worker for the crash tests. It writes each job's number to `effects`, and logs to standard output.
import { setTimeout as sleep } from 'node:timers/promises';
import { createJobs } from '@koa-lantern/jobs';
import { createLogger } from '@koa-lantern/logging';
import { openDatabase } from '@koa-lantern/sql';
import { asValue, createContainer } from 'awilix';

const { ENQUEUE, GRACE_MS, HANDLERS = 'count', HANG, IDLE, LEASE_MS } = process.env;
const database = await openDatabase();
await database.migrate('test', { 1: 'create table effects (n int)' });
const logger = createLogger();
const container = createContainer().register({ sql: asValue(database.executeSql) });

const count =
  ({ sql }) =>
  async (n) => {
    await sql('insert into effects values ($1)', [n]);
    if (HANG) logger.info('hanging');
    await sleep(HANG ? 60_000 : 20);
  };

const options = {
  retryDelayMs: 50,
  maxAttempts: 10,
  pollIntervalMs: 100,
  leaseMs: LEASE_MS && Number(LEASE_MS),
  handlerGraceMs: GRACE_MS && Number(GRACE_MS),
};
const handlers = Object.fromEntries(HANDLERS.split(',').map((name) => [name, count]));
const jobs = await createJobs({ database, container, logger, handlers, ...options });
if (ENQUEUE) await jobs.enqueue('count', Number(ENQUEUE));
if (!IDLE) jobs.start();
const limit = setTimeout(() => process.exit(1), 120_000);
process.once('SIGTERM', () =>
  jobs
    .stop()
    .then(database.close)
    .then(() => clearTimeout(limit)),
);
logger.info('ready');
