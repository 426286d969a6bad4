import { lanternError } from '@koa-lantern/shared';
import { connectionsOf } from './connections.js';
import { checkShutdownOptions, serversOf, type ShutdownOptions } from './options.js';
import { runStages, type UnfinishedStep } from './schedule.js';
import { stagesOf } from './stages.js';

export interface ShutdownResult {
  /** Empty if every step finished. */
  unfinished: UnfinishedStep[];
}

/** Under `npm start`, Ctrl-C comes twice: from the terminal, and a moment later from npm. */
const ECHO_MS = 1000;

/** The last call for some parts, under the first of them. */
const calls = new WeakMap<object, { parts: object[]; result: Promise<ShutdownResult> }>();

/**
 * Stops the given parts in order, under one deadline: servers, tasks and jobs, container, database,
 * telemetry and log. A step that fails or hangs is logged, and the next one runs. It never rejects,
 * and leaves the process to end by itself.
 *
 * @example
 * const { logger, telemetry } = stack;
 * void shutdown({ signals: ['SIGINT', 'SIGTERM'], server, container, logger, telemetry });
 */
export function shutdown(options: ShutdownOptions): Promise<ShutdownResult> {
  checkShutdownOptions(options);
  const { signals } = options;
  if (signals === undefined) return stopOnce(options);

  for (const server of serversOf(options)) connectionsOf(server);
  return new Promise<ShutdownResult>((resolve) => {
    let result: Promise<ShutdownResult> | undefined;
    const onSignal = (): void => resolve((result ??= stopOnce(options).finally(release)));
    // If something else keeps the process running, a later signal must be able to end it.
    function release(): void {
      setTimeout(() => signals?.forEach((name) => process.off(name, onSignal)), ECHO_MS).unref();
    }
    for (const name of signals) process.on(name, onSignal);
  });
}

/** A second call for the same parts has the outcome of the first, unless a server listens anew. */
function stopOnce(options: ShutdownOptions): Promise<ShutdownResult> {
  const { container, jobs, database, telemetry } = options;
  const servers = serversOf(options);
  const parts = [...servers, container, jobs, database, telemetry].filter((each) => !!each);
  if (parts[0] === undefined) return stop(options);

  const last = calls.get(parts[0]);
  const isRepeated = last !== undefined && parts.every((part) => last.parts.includes(part));
  if (isRepeated && !servers.some((server) => server.listening)) return last.result;
  const result = stop(options);
  calls.set(parts[0], { parts, result });
  return result;
}

async function stop(options: ShutdownOptions): Promise<ShutdownResult> {
  const unfinished: UnfinishedStep[] = [];
  await runStages(stagesOf(options), options.timeoutMs ?? 25_000, (left) => {
    unfinished.push(left);
    report(left, options.logger);
  });
  return { unfinished };
}

/** Tells the log, or else the process. Never throws. */
function report({ step, reason, error }: UnfinishedStep, logger: ShutdownOptions['logger']): void {
  try {
    logger?.warn({ step, reason, err: error }, 'a step of the shutdown did not finish');
    if (logger !== undefined && step !== 'log') return;
  } catch {
    // The warning takes the line's place.
  }
  // Node prints a warning unredacted, so the error's own text goes only into `cause`.
  const message = `shutdown: the step "${step}" did not finish (${reason}).`;
  process.emitWarning(lanternError('LANTERN_UNCLEAN_STOP', message, { cause: error }));
}
