import type { IncomingMessage } from 'node:http';
import { contextMiddleware, exchangeOf } from '@koa-lantern/context/internal';
import { RouteSecrets, setWriter, writerOf } from '@koa-lantern/request';
import { checkOptions, compileExclusions } from '@koa-lantern/shared';
import type { Context, Middleware } from 'koa';
import type { DestinationStream, Logger } from 'pino';
import { checkLevel, compileRoutePolicies } from '../decide/route-policy.js';
import { STATE } from '../logger/state.js';
import { createLineWriter } from '../write/line-writer.js';
import { isDestination } from '../write/open.js';
import { CARRIES, watchAppErrors, type LoggedNodeRequest } from './app-errors.js';
import { chooseLogger } from './choose-logger.js';
import { ExchangeLog, type Setup } from './exchange-log.js';
import { HTTP_LOGGER_CHECKS, type HttpLoggerOptions } from './options.js';
import { PinoHttpHooks } from './pino-http-hooks.js';

declare module 'koa' {
  interface ExtendableContext {
    /** The request's logger, set by `httpLogger`. */
    log: Logger;
  }
}

/** `req.id` follows the request id, which an enricher may yet replace, until the app sets its own. */
const ID: PropertyDescriptor & ThisType<IncomingMessage> = {
  configurable: true,
  enumerable: true,
  get() {
    return exchangeOf({ req: this })?.context.requestId;
  },
  set(value: unknown) {
    Object.defineProperty(this, 'id', { value, writable: true });
  },
};

/** Logs to `destination` with the default options, as pino-http does when given only a stream. */
export function httpLogger(
  destination: DestinationStream,
): Middleware & { readonly logger: Logger };
/**
 * Writes one line for each request, when the response has finished or the client has left, and
 * sets `ctx.log`.
 *
 * @example
 * app.use(httpLogger({ logger, requestBody: true, responseBody: 'on-error' }));
 */
export function httpLogger(
  options?: HttpLoggerOptions,
  destination?: DestinationStream,
): Middleware & { readonly logger: Logger };
export function httpLogger(
  options: HttpLoggerOptions | DestinationStream = {},
  destination?: DestinationStream,
): Middleware & { readonly logger: Logger } {
  if (isDestination(options)) return httpLogger({}, options);
  checkOptions<object>('httpLogger', options, HTTP_LOGGER_CHECKS);
  const isExcluded = compileExclusions('httpLogger', options);
  const writer = createLineWriter(chooseLogger(options, destination), options.redactor);
  checkLevel('httpLogger', 'useLevel', options.useLevel, writer);
  const policyOf = compileRoutePolicies(options, writer);
  const hooks = new PinoHttpHooks(options, writer);
  const routeSecrets = new RouteSecrets(writer.redactor, writer.logger[STATE]?.redactor);
  const { logger } = writer;
  // The user's code may need the request's scope, which does not wait for a deferred line, or an
  // AsyncLocalStorage of its own, which by then holds another request's value.
  const state = logger[STATE];
  const defers = !hooks.reshapes && state?.destination.batches === true && !state.callsUser;
  const setup: Setup = {
    ...{ writer, logger, hooks, routeSecrets, defers },
    okLevel: options.useLevel ?? 'info',
    chosenLevel: ({ ctx, error }) => hooks.level(ctx, error),
  };
  const choosesLevels = Boolean(options.customLogLevel ?? options.slowLevel);
  let lastApp: Context['app'] | undefined;

  /** The lowest level that is on must be one that a line can get. */
  function isOn(): boolean {
    if (logger.isLevelEnabled('error')) return true;
    return logger.level !== 'silent' && choosesLevels;
  }

  const middleware = contextMiddleware('httpLogger', (ctx, next, exchange) => {
    const req: LoggedNodeRequest & { log?: Logger; id?: unknown } = ctx.req as object;
    if (writerOf(ctx.req) !== undefined) {
      // A second Koa app that is handed the request has a `ctx` of its own.
      ctx.log ??= req.log!;
      return next();
    }
    setWriter(ctx.req, writer);
    if (req.id === undefined) Object.defineProperty(req, 'id', ID);
    writer.attach(exchange.frame, ctx);
    try {
      if (ctx.app !== lastApp) {
        lastApp = ctx.app;
        watchAppErrors(lastApp, writer);
        routeSecrets.learnApp(lastApp);
      }
      hooks.prepare(ctx, exchange);
      if (isOn() && !isExcluded(ctx) && !hooks.ignores(ctx)) {
        const log = new ExchangeLog(setup, policyOf(ctx), exchange);
        req[CARRIES] = log;
        hooks.received(ctx, log);
      }
    } catch (err) {
      // A path's predicate threw, and it may be the one that keeps this request out of the log.
      writer.write('error', { err }, 'the request could not be logged');
    }
    return exchange.track(next);
  });
  return Object.assign(middleware, { logger: logger as unknown as Logger });
}
