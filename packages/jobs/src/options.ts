import { type PinoLogger } from '@koa-lantern/logging/internal';
import { checkOptions, is, isLogger } from '@koa-lantern/shared';
import type { AwilixContainer } from 'awilix';
import type { JobDatabase } from './database.js';
import type { JobHandlers } from './handlers.js';
import type { JobStatus } from './job.js';
import { isTimerMs, RUN_CHECKS, withDefaults, type JobRunOptions } from './run-options.js';

export interface JobsOptions<Handlers extends JobHandlers = JobHandlers> extends JobRunOptions {
  /** From `openDatabase`. */
  database: JobDatabase;
  /** Each run gets a scope of it. */
  container: AwilixContainer;
  handlers: Handlers;
  /** Default: `createLogger()`. */
  logger?: PinoLogger;
  /** How many jobs this process runs at a time. Keep it below `maxConnections`. Default: 5. */
  maxConcurrency?: number;
  /** How often to look for due jobs, and for cancellations by other processes. Default: 500. */
  pollIntervalMs?: number;
  /** A running job whose worker has been silent this long is taken up again. Default: 30,000. */
  leaseMs?: number;
  /** How long a due job may find no worker that knows its handler. Default: 600,000. */
  handlerGraceMs?: number;
  /** How long completed and cancelled jobs are kept. Default: 7 days. */
  retentionMs?: number;
  /** Default: 30 days. */
  failedRetentionMs?: number;
  /** For the payload, and for the properties. Default: 262,144. */
  maxPayloadBytes?: number;
}

/** One of `delayMs`, `at` and `cron`. With none, the job is due now. */
export interface JobSchedule {
  delayMs?: number;
  at?: Date;
  /** Five fields, or six with the seconds first. */
  cron?: string;
  /** Of `cron`. Default: `'UTC'`. */
  timeZone?: string;
}

export interface EnqueueOptions extends JobSchedule {
  /** If a pending or running job has this name, that job is given back and none is added. */
  name?: string;
  /** With `name`: that job takes this payload, properties and schedule. Default: false. */
  replace?: boolean;
  /** Your own notes on the job, as JSON. */
  properties?: Readonly<Record<string, unknown>>;
}

export interface JobFilter {
  status?: JobStatus | readonly JobStatus[];
  handler?: string;
  name?: string;
  correlationId?: string;
  tenantId?: string;
  userId?: string;
  /** Up to 1000. Default: 100. */
  limit?: number;
  /** The id of the last job of the page before. */
  before?: string;
}

const DAY_MS = 86_400_000;

const DEFAULTS = {
  maxAttempts: 5,
  retryDelayMs: 1000,
  maxRetryDelayMs: 3_600_000,
  timeoutMs: 300_000,
  maxConcurrency: 5,
  pollIntervalMs: 500,
  leaseMs: 30_000,
  handlerGraceMs: 600_000,
  retentionMs: 7 * DAY_MS,
  failedRetentionMs: 30 * DAY_MS,
  maxPayloadBytes: 262_144,
};

export type Settings = typeof DEFAULTS;

const REQUIRED = {
  database: is.withMethods('what openDatabase() gives', 'executeSql', 'migrate'),
  container: is.withMethods('an awilix container', 'createScope', 'getRegistration'),
  handlers: is.object,
};

export function settingsOf(options: JobsOptions): Settings {
  checkOptions('createJobs', options, {
    ...REQUIRED,
    ...RUN_CHECKS,
    logger: isLogger,
    maxConcurrency: is.integer(1, 1000),
    pollIntervalMs: isTimerMs(10),
    leaseMs: isTimerMs(100),
    handlerGraceMs: isTimerMs(0),
    retentionMs: is.integer(0, 36_500 * DAY_MS),
    failedRetentionMs: is.integer(0, 36_500 * DAY_MS),
    maxPayloadBytes: is.integer(2, 64 * 1024 * 1024),
  });
  const { database = null, container = null, handlers = null } = options;
  checkOptions('createJobs', { database, container, handlers }, REQUIRED);
  return withDefaults(DEFAULTS, options);
}
