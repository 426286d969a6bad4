import type { IncomingMessage, ServerResponse } from 'node:http';
import type { LogFields, PathFilterOptions, PathPattern } from '@koa-lantern/context';
import type { Redactor } from '@koa-lantern/redact';
import { is, isLogger, isRedactor, type Check } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { DestinationStream, LoggerOptions, SerializerFn } from 'pino';
import { BODY_CHECKS, type BodyOptions } from '../decide/body-policy.js';
import { PINO_OPTIONS } from '../logger/options.js';
import type { PinoLogger } from '../logger/state.js';
import { isDestination } from '../write/open.js';

/** The options that can differ from route to route. */
export interface RouteLogOptions extends BodyOptions<Context> {
  /** The share of requests to log, from 0 to 1. Failed and slow ones always are. Default: 1. */
  sampleRate?: number;
  /** A request that takes this long gets `slow: true` and `slowLevel`. Default: none is slow. */
  slowMs?: number;
  /** Default: `'warn'`. */
  slowLevel?: string;
  /** `'on-error'` writes the lines below the logger's level if the request fails or is slow. Default: false. */
  debugLines?: false | 'on-error';
  /** `'outline'` logs a long body that the app has as an object as shortened JSON. Default: `'cut'`. */
  longBodies?: 'cut' | 'outline';
  /** Names GraphQL and JSON-RPC calls in `req.operation`, and counts their errors as failures. Default: false. */
  operations?: boolean;
}

export interface RouteOverride extends RouteLogOptions {
  /** As in `excludePaths`. A string may also have parameters: `/users/:id/avatar`. */
  path: PathPattern | readonly PathPattern[];
  /** Default: all methods. */
  method?: string | readonly string[];
}

type Hook<Extra extends unknown[], Result> = (
  req: IncomingMessage,
  res: ServerResponse,
  ...extra: Extra
) => Result;

/** The options of koa-pino-logger and pino-http. What the hooks return is masked too. */
export interface PinoHttpOptions {
  /** `false` writes no exchange lines, and still sets `ctx.log`. */
  autoLogging?: boolean | { ignore?: (req: IncomingMessage) => boolean };
  /** The level of a request that went well. Default: `'info'`. */
  useLevel?: string;
  customLogLevel?: Hook<[error: Error | undefined], string>;
  customSuccessMessage?: Hook<[responseTime: number], string>;
  customErrorMessage?: Hook<[error: Error, responseTime: number], string>;
  customReceivedMessage?: Hook<[], string>;
  customSuccessObject?: Hook<[fields: LogFields], object>;
  customErrorObject?: Hook<[error: Error, fields: LogFields], object>;
  customReceivedObject?: Hook<[], object>;
  customProps?: LogFields | Hook<[], object>;
  customAttributeKeys?: Partial<Record<'req' | 'res' | 'err' | 'responseTime' | 'reqId', string>>;
  genReqId?: Hook<[], string | number>;
  /** `req` and `res` get the masked field, with Node's object at `raw`. `err` gets the Error. */
  serializers?: Record<string, SerializerFn>;
  /** Has no effect: lines of `ctx.log` carry the ids, and never the whole request. */
  quietReqLogger?: boolean;
  /** The destination, if there is no `logger`. */
  stream?: DestinationStream;
}

/** Without a `logger`, pino's own options make one. With it, only `level` and `redact` apply. */
export interface HttpLoggerOptions
  extends
    RouteLogOptions,
    PathFilterOptions,
    PinoHttpOptions,
    Omit<LoggerOptions<string>, 'serializers'> {
  /** Default: `createLogger()`. */
  logger?: PinoLogger;
  /** Default: the logger's. */
  redactor?: Redactor;
  /** Other options for some routes. The first that matches applies. */
  overrides?: readonly RouteOverride[];
}

export const ROUTE_CHECKS: Record<keyof RouteLogOptions, Check> = {
  ...BODY_CHECKS,
  sampleRate: is.check(
    'a number from 0 to 1',
    (value) => typeof value === 'number' && value >= 0 && value <= 1,
  ),
  slowMs: is.integer(0),
  slowLevel: is.text,
  debugLines: is.oneOf(false, 'on-error'),
  longBodies: is.oneOf('cut', 'outline'),
  operations: is.boolean,
};

const PINO_HTTP_CHECKS: Record<keyof PinoHttpOptions, Check> = {
  autoLogging: is.either(is.boolean, is.object),
  useLevel: is.text,
  customLogLevel: is.function,
  customSuccessMessage: is.function,
  customErrorMessage: is.function,
  customReceivedMessage: is.function,
  customSuccessObject: is.function,
  customErrorObject: is.function,
  customReceivedObject: is.function,
  customProps: is.either(is.function, is.object),
  customAttributeKeys: is.object,
  genReqId: is.function,
  serializers: is.object,
  quietReqLogger: is.boolean,
  stream: is.check('a stream', isDestination),
};

export const HTTP_LOGGER_CHECKS: Record<string, Check> = {
  logger: isLogger,
  redactor: isRedactor,
  ...ROUTE_CHECKS,
  // These three are checked as they are compiled.
  excludePaths: is.anything,
  excludeExtensions: is.anything,
  overrides: is.listOf(is.object),
  ...Object.fromEntries(PINO_OPTIONS.map((name) => [name, is.anything])),
  ...PINO_HTTP_CHECKS,
};
