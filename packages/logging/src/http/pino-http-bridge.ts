import type { IncomingMessage } from 'node:http';
import type { LogFields } from '@koa-lantern/context';
import { contextMiddleware, exchangeOf } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { RouteSecrets, setWriter, writerOf, pathOf } from '@koa-lantern/request';
import { checkOptions, is, isRedactor } from '@koa-lantern/shared';
import type { Context, Middleware } from 'koa';
import type { Bindings, Logger, LoggerOptions } from 'pino';
import { Capture } from '../capture/exchange.js';
import { BODY_CHECKS, type BodyOptions } from '../decide/body-policy.js';
import { chooseBodies, type Bodies } from '../decide/exchange.js';
import { compileRoutePolicies } from '../decide/route-policy.js';
import { createLogger } from '../logger/create-logger.js';
import { PINO_OPTIONS } from '../logger/options.js';
import { relayTo } from '../logger/relay.js';
import { FRAME, STATE, type AnyLogger, type OwnLogger, type State } from '../logger/state.js';
import { maskBodies } from '../mask/body.js';
import { maskRecord } from '../mask/exchange.js';
import { addMasked } from '../mask/fields.js';
import { readBody } from '../mask/read-body.js';
import { createLineWriter } from '../write/line-writer.js';
import { watchAppErrors } from './app-errors.js';
import type { HttpLoggerOptions, RouteOverride } from './options.js';

export interface PinoHttpBridgeOptions extends BodyOptions<Context> {
  /** Default: that of a logger from `createLogger`, else `createRedactor()`. */
  redactor?: Redactor;
  /** Other options for some routes. The first that matches applies. */
  overrides?: readonly Pick<RouteOverride, 'path' | 'method' | keyof BodyOptions<Context>>[];
}

export interface PinoHttpBridge extends Middleware {
  /** What to give pino-http or koa-pino-logger. */
  readonly options: { logger: Logger };
}

const OWNER = 'pinoHttpBridge';
const CHECKS = { ...BODY_CHECKS, redactor: isRedactor, overrides: is.listOf(is.object) };

/**
 * Adds the ids, the bodies and the masks to the lines of pino-http or koa-pino-logger, and writes
 * none itself. `theirs` are the options that they had.
 *
 * @example
 * const bridge = pinoHttpBridge({ level: 'info' }, { requestBody: true, responseBody: true });
 * app.use(bridge).use(koaPinoLogger(bridge.options));
 */
export function pinoHttpBridge(
  theirs: HttpLoggerOptions | object = {},
  options: PinoHttpBridgeOptions = {},
): PinoHttpBridge {
  checkOptions<object>(OWNER, options, CHECKS);
  const passed: HttpLoggerOptions = { ...theirs };
  const base = takeLogger(passed, options.redactor);
  const writer = createLineWriter(base, undefined);
  const { redactor } = base[STATE];
  const policyOf = compileRoutePolicies(options, writer, OWNER, BODY_CHECKS);
  const routeSecrets = new RouteSecrets(redactor);
  const { req: reqKey = 'req', res: resKey = 'res' } = passed.customAttributeKeys ?? {};
  const timeKey = passed.customAttributeKeys?.responseTime ?? 'responseTime';
  const bodiesOf = new WeakMap<object, (failed: boolean) => Bodies>();
  const lateProps = holdLateProps(passed);

  const amend: State['amend'] = (line, own, given, frame) => {
    const ended = (timeKey in given ? given[resKey] : undefined) as object;
    addMasked(line, lateProps.get(ended) ?? {}, logger[STATE]);
    if (frame?.exchange === undefined) return;
    const { ctx, error } = frame.exchange;
    const masker = routeSecrets.maskerFor(ctx);
    const failed = error !== undefined || ctx.status >= 400 || ctx.res.destroyed;
    const { request, response } = bodiesOf.get(ended)?.(failed) ?? {};
    const path = pathOf(ctx);
    const bodies = maskBodies(readBody(request, true), readBody(response, true), path);
    for (const [fields, key, side] of [
      [line, reqKey, 'request'],
      [own, resKey, 'response'],
    ] as const) {
      // A serializer may have made text of it, and `quietResLogger` leaves the request out.
      if (!is.object.accepts(fields[key])) continue;
      // pino-http binds the request before any router has said which parameters are secret.
      const { url, headers } = fields[key] as LogFields;
      const again = {
        url: is.text.accepts(url) ? url : undefined,
        headers: is.object.accepts(headers) ? headers : undefined,
      };
      fields[key] = {
        ...(fields[key] as object),
        ...maskRecord(again, redactor, masker),
        ...bodies[side],
      };
    }
  };

  const logger = Object.create(base) as OwnLogger;
  logger[STATE] = { ...base[STATE], amend };
  // A request's logger is also used above our middleware, where there is no ambient context.
  function child(this: OwnLogger, bindings: Bindings, extras?: object): object {
    const made = base.child.call(this, bindings, extras);
    const req = bindings[reqKey] as IncomingMessage | undefined;
    if (req === undefined) return made;
    return Object.defineProperty(made, FRAME, { get: () => exchangeOf({ req })?.frame, set() {} });
  }
  Object.assign(logger, { child });

  const middleware = contextMiddleware(OWNER, (ctx, next, exchange) => {
    if (!bodiesOf.has(ctx.res)) {
      if (writerOf(ctx.req) === undefined) setWriter(ctx.req, writer);
      watchAppErrors(ctx.app, writer, 'print');
      routeSecrets.learnApp(ctx.app);
      try {
        const policy = policyOf(ctx);
        const capture = new Capture(exchange, policy);
        bodiesOf.set(ctx.res, (failed) => chooseBodies(capture, policy, failed));
      } catch (err) {
        writer.write('error', { err }, 'the request could not be logged');
      }
    }
    return exchange.track(next);
  });
  return Object.assign(middleware, { options: { ...passed, logger: logger as unknown as Logger } });
}

/** Gives a logger of ours for `theirs`, and takes out the options that have gone into it. */
function takeLogger(theirs: HttpLoggerOptions, redactor: Redactor | undefined): OwnLogger {
  const given = theirs.logger as AnyLogger | undefined;
  const state = given?.[STATE];
  if (state && (redactor ?? state.redactor) === state.redactor) return given as OwnLogger;
  if (given) return relayTo(given, redactor);
  const forPino: LogFields = {};
  // pino-http wraps the serializers, and gives them to its child.
  for (const name of PINO_OPTIONS.filter((name) => name !== 'serializers')) {
    forPino[name] = (theirs as LogFields)[name];
    delete (theirs as LogFields)[name];
  }
  const options = { ...(forPino as LoggerOptions<string>), redactor };
  return createLogger<string>(options, theirs.stream) as OwnLogger;
}

/**
 * pino-http asks for `customProps` again at a response's end, and then reads symbols that only a
 * logger of its own copy of pino has. So that second answer is kept here, by response.
 */
function holdLateProps(theirs: HttpLoggerOptions): WeakMap<object, object | undefined> {
  const { customProps } = theirs;
  const late = new WeakMap<object, object | undefined>();
  if (!customProps) return late;
  theirs.customProps = (req, res) => {
    const props = typeof customProps === 'function' ? customProps(req, res) : customProps;
    const isLate = late.has(res);
    late.set(res, props);
    return (isLate ? undefined : props) as object;
  };
  return late;
}
