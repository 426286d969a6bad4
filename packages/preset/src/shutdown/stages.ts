import type { Server } from 'node:net';
import { linesWritten } from '@koa-lantern/logging/internal';
import { drainTasks } from '@koa-lantern/scope';
import { connectionsOf } from './connections.js';
import { serversOf, type ShutdownOptions } from './options.js';
import type { Stage, Step } from './schedule.js';

type Part<Name extends keyof ShutdownOptions> = NonNullable<ShutdownOptions[Name]>;

/** What brings work stops first, and what the work needs stops last. */
export function stagesOf(options: ShutdownOptions): Stage[] {
  const { container, jobs, database, telemetry, logger } = options;
  return [
    stage(0.45, ...serversOf(options).map((server) => step('server', server, closeServer))),
    stage(0.25, step('tasks', container, finishTasks), step('jobs', jobs, stopJobs)),
    stage(0.05, step('container', container, dispose)),
    stage(0.05, step('database', database, close)),
    // Before the telemetry stops, so that it sends these lines too.
    stage(0.02, { name: 'log', run: linesWritten }),
    stage(0.13, step('telemetry', telemetry, stopTelemetry)),
    stage(0.05, step('log', logger, flush)),
  ];
}

function stage(share: number, ...steps: (Step | undefined)[]): Stage {
  return { share, steps: steps.filter((each) => each !== undefined) };
}

function step<Given>(
  name: Step['name'],
  part: Given | undefined,
  stop: (part: Given, patienceMs: number) => Promise<string | void>,
): Step | undefined {
  return part === undefined ? undefined : { name, run: (patienceMs) => stop(part, patienceMs) };
}

async function closeServer(server: Server, timeoutMs: number): Promise<string | void> {
  const cut = await connectionsOf(server).close(timeoutMs);
  if (cut > 0) return `connections cut: ${cut}`;
}

async function finishTasks(
  container: Part<'container'>,
  timeoutMs: number,
): Promise<string | void> {
  const { dropped, running } = await drainTasks(container, { timeoutMs });
  if (dropped + running > 0) return `tasks dropped: ${dropped}, still running: ${running}`;
}

async function stopJobs(jobs: Part<'jobs'>, timeoutMs: number): Promise<string | void> {
  const { interrupted } = await jobs.stop({ timeoutMs });
  if (interrupted > 0) return `jobs interrupted: ${interrupted}`;
}

async function dispose(container: Part<'container'>): Promise<void> {
  await container.dispose();
}

async function close(database: Part<'database'>): Promise<void> {
  await database.close();
}

async function stopTelemetry(telemetry: Part<'telemetry'>): Promise<string | void> {
  if ((await telemetry.shutdown()) === false) return 'not all was sent';
}

function flush(logger: Part<'logger'>): Promise<void> {
  return new Promise((resolve, reject) => {
    logger.flush((error) => (error ? reject(error) : resolve()));
    // The `flush` of an early pino 8 takes no callback.
    if (logger.flush.length === 0) resolve();
  });
}
