import { errorMonitor } from 'node:events';
import { exchangeOf, runInFrame } from '@koa-lantern/context/internal';
import type { Context } from 'koa';
import { isConnectionError } from '../capture/exchange.js';
import { knowing } from '../mask/fields.js';
import type { LineWriter } from '../write/line-writer.js';

type App = Context['app'];
type KoaError = Error & { status?: number; expose?: boolean; code?: string };

/** For each request that is being logged, tells whether its line carries or will carry an error. */
export const CARRIES = Symbol.for('koa-lantern.carries-error.v1');
export interface LoggedNodeRequest {
  [CARRIES]?: { carries(error: Error): boolean };
}

const watched = new WeakSet<App>();

/** Brings the errors that the app emits to the exchange line. Others are logged or printed, masked. */
export function watchAppErrors(
  app: App,
  writer: LineWriter,
  others: 'log' | 'print' = 'log',
): void {
  if (watched.has(app)) return;
  watched.add(app);
  app.on(errorMonitor, (error: unknown, ctx?: Context) => {
    const exchange = exchangeOf(ctx);
    if (exchange !== undefined && !exchange.closed) exchange.fail(error);
  });

  // Koa's default listener prints stacks to standard error unmasked, and a parser's stack quotes
  // the body. A listener or an `onerror` of the user's own is left as it is.
  const printer = app.onerror;
  if (printer !== stockPrinter(app) || !app.listeners('error').includes(printer)) return;
  app.off('error', printer);
  app.on('error', (error: KoaError, ctx?: Context) => {
    if (error?.status === 404 || error?.expose || app.silent) return;
    const exchange = exchangeOf(ctx);
    if ((ctx?.req as LoggedNodeRequest | undefined)?.[CARRIES]?.carries(error)) return;
    if (exchange?.aborted && isConnectionError(error)) return;
    if (others === 'log' && writer.logger.isLevelEnabled('error')) {
      runInFrame(exchange?.frame, () => writer.write('error', { err: error }, 'app error'));
    } else {
      const stack = String(error?.stack ?? error);
      const { redactor } = writer;
      console.error(
        '%s',
        knowing(exchange?.frame, redactor, () => redactor.value(stack)),
      );
    }
  });
}

function stockPrinter(app: App): unknown {
  let printer: unknown;
  for (let owner: object | null = app; owner !== null; owner = Reflect.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, 'onerror')) printer = Reflect.get(owner, 'onerror');
  }
  return printer;
}
