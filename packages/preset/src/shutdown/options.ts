import type { Server } from 'node:net';
import { constants } from 'node:os';
import type { drainTasks } from '@koa-lantern/scope';
import { checkOptions, is, type Check } from '@koa-lantern/shared';
import type { Logger } from 'pino';

/** The parts to stop. Each may be left out. */
export interface ShutdownOptions {
  /** An HTTP, HTTPS or HTTP/2 server, or several. */
  server?: Server | readonly Server[] | undefined;
  /** An awilix container. Its tasks are awaited, and then it is disposed. */
  container?: Parameters<typeof drainTasks>[0] | undefined;
  /** What `createJobs` gave. */
  jobs?: { stop(options: { timeoutMs: number }): Promise<{ interrupted: number }> } | undefined;
  /** What `openDatabase` gave, or anything else with a `close`. */
  database?: { close(): unknown } | undefined;
  /** What `startTelemetry` gave, or an SDK of your own. */
  telemetry?: { shutdown(): Promise<unknown> } | undefined;
  /** A pino logger. It is told what did not finish, and is flushed last. */
  logger?: Pick<Logger, 'warn' | 'flush'> | undefined;
  /** The time for all steps together. Default: 25,000. */
  timeoutMs?: number | undefined;
  /** Waits for the first of these signals before it begins. Default: it begins at once. */
  signals?: readonly NodeJS.Signals[] | undefined;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const UNCATCHABLE = ['SIGKILL', 'SIGSTOP'];

const isServer = is.withMethods('a server, as from app.listen()', 'close', 'getConnections');
const isSignal = (name: unknown): boolean =>
  typeof name === 'string' && Object.hasOwn(constants.signals, name) && !UNCATCHABLE.includes(name);

const CHECKS: Record<keyof ShutdownOptions, Check> = {
  server: is.either(isServer, is.check('a list of servers', is.listOf(isServer).accepts)),
  container: is.withMethods('an awilix container', 'createScope', 'dispose'),
  jobs: is.withMethods('what createJobs() resolves to', 'stop'),
  database: is.withMethods('an object with close(), as openDatabase() resolves to', 'close'),
  telemetry: is.withMethods('an object with shutdown(), as from startTelemetry()', 'shutdown'),
  logger: is.withMethods('a pino logger', 'warn', 'flush'),
  timeoutMs: is.integer(1, LONGEST_TIMER_MS),
  signals: is.check(
    "a list of signals that can be caught, such as ['SIGINT', 'SIGTERM']",
    (value) => Array.isArray(value) && value.length > 0 && value.every(isSignal),
  ),
};

export function checkShutdownOptions(options: ShutdownOptions): void {
  checkOptions('shutdown', options, CHECKS);
}

export function serversOf({ server = [] }: ShutdownOptions): Server[] {
  return [server].flat();
}
