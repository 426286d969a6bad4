import { inspect, types } from 'node:util';

export type LanternError = Error & { code: string };

/** An error with a stable `code`. */
export function lanternError(code: string, message: string, options?: ErrorOptions): LanternError {
  const error = Object.assign(new Error(message, options), { code });
  Error.captureStackTrace(error, lanternError);
  return error;
}

/** Whatever was thrown, as an Error: Koa's own listener throws on anything else. */
export function asError(thrown: unknown): Error {
  return thrown instanceof Error || types.isNativeError(thrown)
    ? thrown
    : new Error(`non-error thrown: ${inspect(thrown)}`);
}
