import type { Logger } from 'pino';
import type { Capture } from '../capture/exchange.js';
import type { SeenBody } from '../capture/recording.js';
import { isChosen } from './body-policy.js';
import type { RoutePolicy } from './route-policy.js';
import { isSampled } from './sampling.js';

export interface Bodies {
  request?: SeenBody;
  response?: SeenBody;
}

/** That a request gets a line, and what kind. */
export interface Verdict {
  level: string;
  /** It is a 5xx or has an error: pino-http's "errored". */
  errored: boolean;
  /** It is errored, a 4xx, aborted, or an operation that gave an error. */
  failed: boolean;
  slow: boolean;
  /** Set if the line stands for others that were left out. */
  sampleRate: number | undefined;
  bodies: Bodies;
}

export interface Levels {
  readonly logger: Logger<string>;
  /** Of a request that went well. */
  readonly okLevel: string;
  /** The app's own choice, which goes before ours. */
  chosenLevel(capture: Capture): string | undefined;
}

/** Gives nothing for a request that gets no line. */
export function decide(capture: Capture, policy: RoutePolicy, levels: Levels): Verdict | undefined {
  const { aborted, error, status } = capture;
  const failed = aborted || error !== undefined || levelOfReply(capture) !== undefined;
  // A WebSocket lasts as long as it is wanted.
  const slow = capture.elapsedMs >= policy.slowMs && status !== 101;
  const sampleRate = policy.sampleRate < 1 && !failed && !slow ? policy.sampleRate : undefined;
  const { correlationId } = capture.exchange.context;
  if (sampleRate !== undefined && !isSampled(correlationId, sampleRate)) return undefined;

  const level = levels.chosenLevel(capture) ?? levelOf(capture, slow && policy.slowLevel, levels);
  if (level === 'silent' || !levels.logger.isLevelEnabled(level)) return undefined;
  const errored = error !== undefined || levelOfStatus(status) === 'error';
  return {
    level,
    errored,
    failed,
    slow,
    sampleRate,
    bodies: chooseBodies(capture, policy, failed),
  };
}

export function chooseBodies(capture: Capture, policy: RoutePolicy, failed: boolean): Bodies {
  const { ctx, requestBody, responseBody } = capture;
  return {
    request: requestBody && isChosen(policy.requestBody, failed, ctx) ? requestBody : undefined,
    response: responseBody && isChosen(policy.responseBody, failed, ctx) ? responseBody : undefined,
  };
}

function levelOf(capture: Capture, atLeast: string | false, { logger, okLevel }: Levels): string {
  // A reply that broke off has the status that it started with, or none.
  const cause = capture.aborted ? (capture.error as { status?: number } | undefined) : undefined;
  const thrownStatus = cause && (cause.status ?? 500);
  const level = levelOfStatus(thrownStatus) ?? levelOfReply(capture) ?? okLevel;
  const { values } = logger.levels;
  return atLeast && (level === 'silent' || values[atLeast]! > values[level]!) ? atLeast : level;
}

function levelOfReply({ status, operation }: Capture): 'error' | 'warn' | undefined {
  return (
    levelOfStatus(status) ?? (operation?.failure && (operation.failure.isOurs ? 'error' : 'warn'))
  );
}

export function levelOfStatus(statusCode = 0): 'error' | 'warn' | undefined {
  if (statusCode >= 500) return 'error';
  return statusCode >= 400 ? 'warn' : undefined;
}
