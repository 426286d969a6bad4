import type { Exchange } from '@koa-lantern/context/internal';
import { asError, lanternError } from '@koa-lantern/shared';

/** Where an error came from that has no caller to be thrown to. */
export interface ScopeFault {
  source: 'task' | 'disposer' | 'afterCommit';
  /** The name of the task or hook, or the name under which the service is registered. */
  name: string;
}

export type ErrorListener = (error: Error, fault: ScopeFault) => unknown;

/** Hands an error to the user's listener, else to the Koa app, else to the process. Never throws. */
export function report(
  thrown: unknown,
  fault: ScopeFault,
  listener: ErrorListener | undefined,
  exchange: Exchange | undefined,
): void {
  const error = asError(thrown);
  if (listener !== undefined) {
    new Promise((resolve) => resolve(listener(error, fault))).catch((second: unknown) => {
      report(error, fault, undefined, exchange);
      if (second !== error) report(second, fault, undefined, exchange);
    });
  } else if (exchange !== undefined) {
    exchange.report(error);
  } else {
    // Node prints a warning unredacted, so the error's own text goes only into `cause`.
    const message =
      `The ${fault.source} "${fault.name}" threw (${error.name}). To receive such errors, call ` +
      'configureScopes(container, { onError }).';
    process.emitWarning(lanternError('LANTERN_UNREPORTED_ERROR', message, { cause: error }));
  }
}
