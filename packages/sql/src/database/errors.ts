import { types } from 'node:util';
import { lanternError } from '@koa-lantern/shared';

/** Another transaction won. The same request may well succeed a second time. */
const CONFLICTS = ['40001', '40P01'];
const GONE = /^(?:08|57P0[1-3]|53300|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN)/;

/**
 * Takes the statement's values off a driver's error, which is bound for the log. They have no keys
 * there, so no redactor could tell a password among them.
 */
export function withoutValues(thrown: unknown): unknown {
  // Under Jest, Node's own errors are of another realm.
  if (!(thrown instanceof Error || types.isNativeError(thrown))) return thrown;
  const error = thrown as Error & Record<string, unknown>;
  for (const name of ['params', 'queryOptions', 'where', 'client']) delete error[name];
  const code = String(error.code);
  if (typeof error.detail === 'string') {
    if (code.startsWith('22')) delete error.detail;
    else error.detail = error.detail.replace(/(\)=|contains )\(.*\)/s, '$1(…)');
  }
  if (code.startsWith('22')) {
    const { message } = error;
    error.message = message.replace(/"[^]*"/, '"…"');
    error.stack = error.stack?.replace(message, () => error.message);
  }
  if (CONFLICTS.includes(code)) error.status = 409;
  if (GONE.test(code) || /^Connection terminated|not queryable$/.test(error.message))
    error.status = 503;
  return error;
}

export function busy(waitedMs: number, advice: string, cause?: unknown): Error {
  const message = `No database connection came free within ${waitedMs} ms. ${advice}`;
  return Object.assign(lanternError('LANTERN_DATABASE_BUSY', message, { cause }), { status: 503 });
}

export function closed(): Error {
  const error = lanternError('LANTERN_DATABASE_CLOSED', 'The database has been closed.');
  return Object.assign(error, { status: 503 });
}
