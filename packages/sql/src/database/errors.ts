import { types } from 'node:util';
import { lanternError } from '@koa-lantern/shared';
import { removeValues, type DriverError } from './error-values.js';

/** Another transaction won. The same request may well succeed a second time. */
const CONFLICTS = ['40001', '40P01'];
/** The server has ended the connection, or has none to give. */
const GONE = /^(?:08|57P0[1-5]|25P0[34]|53300|ECONN|EPIPE|ETIMEDOUT)/;
/** pg's own errors have no code. */
const GONE_BY_MESSAGE = /^Connection terminated|not queryable$/;

/** Gives a driver's error the status that fits, and takes the statement's values off it. */
export function failureOf(thrown: unknown, text = '', values: readonly unknown[] = []): unknown {
  // Under Jest, Node's own errors are of another realm.
  if (!(thrown instanceof Error || types.isNativeError(thrown))) return thrown;
  const error = thrown as DriverError;
  if (CONFLICTS.includes(String(error.code))) error.status = 409;
  if (isGone(error)) error.status = 503;
  removeValues(error, text, values);
  return error;
}

function isGone({ code, message, severity, syscall }: DriverError): boolean {
  if (code === undefined) return GONE_BY_MESSAGE.test(message);
  // The wrong number of values has the code that poolers use for their failures.
  if (code === '08P01' && message.startsWith('bind message')) return false;
  return GONE.test(String(code)) || severity === 'FATAL' || syscall !== undefined;
}

export function unavailable<Failure>(error: Failure): Failure {
  return Object.assign(error as Failure & object, { status: 503 });
}

export function busy(waitedMs: number, advice: string, cause?: unknown): Error {
  const message = `No database connection came free within ${waitedMs} ms. ${advice}`;
  return unavailable(lanternError('LANTERN_DATABASE_BUSY', message, { cause }));
}

export function silent(waitedMs: number): Error {
  const message = `The database did not answer within ${Math.round(waitedMs)} ms. The connection was closed.`;
  return unavailable(lanternError('LANTERN_DATABASE_TIMEOUT', message));
}

export function closed(): Error {
  return unavailable(lanternError('LANTERN_DATABASE_CLOSED', 'The database has been closed.'));
}
