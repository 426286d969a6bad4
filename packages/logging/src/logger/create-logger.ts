import { hostname } from 'node:os';
import type { LogFields } from '@koa-lantern/context';
import { runInFrame } from '@koa-lantern/context/internal';
import { createRedactor } from '@koa-lantern/redact';
import { checkPeer } from '@koa-lantern/shared';
import pino, { type DestinationStream, type Logger } from 'pino';
import { createComposer } from '../compose/line.js';
import { addMasked, maskMessage, type Masking } from '../mask/fields.js';
import { compileFormat } from '../platform/reformat.js';
import { GuardedDestination } from '../write/guarded-destination.js';
import { isDestination, openDestination } from '../write/open.js';
import { addPaths, forFields, keepBindings } from './children.js';
import { holdLowerLevels } from './held-lines.js';
import { createLogMethod } from './log-method.js';
import { checkLoggerOptions, type LoggerOptions } from './options.js';
import { STATE, type AnyLogger, type OwnLogger, type PinoLogger } from './state.js';

type Options = LoggerOptions<string>;

/** Older ones do not escape a field's name, so a quote in one breaks the line or forges fields. */
const PINO = { name: 'pino', range: '>=8.15.1 <11.0.0' };
const MAX_BACKLOG_BYTES = 8 * 1024 * 1024;

/**
 * A pino logger whose lines carry the ambient context and have their secrets masked. A log call
 * never throws. It takes pino's arguments.
 *
 * @example
 * const logger = createLogger({ level: 'debug', attributes: { service: 'orders' } });
 */
export function createLogger<CustomLevels extends string = never>(
  options?: LoggerOptions<CustomLevels>,
  destination?: DestinationStream | string,
): Logger<CustomLevels>;
export function createLogger(destination: DestinationStream | string): Logger;
export function createLogger(first: unknown = {}, second?: unknown): unknown {
  const isShort = typeof first === 'string' || isDestination(first);
  return isShort ? build({}, first) : build(first as Options, second);
}

/** How many lines a logger of `createLogger`, with all its children, could not write. */
export function droppedLines(logger: PinoLogger): number {
  return (logger as AnyLogger)[STATE]?.destination.dropped ?? 0;
}

function build(options: Options, given: unknown): OwnLogger {
  checkPeer('createLogger', PINO);
  checkLoggerOptions(options);
  const { redactor = createRedactor(), messageKey = 'msg', formatters = {}, hooks } = options;
  const masking: Masking = {
    redactor,
    serializers: forFields(options.serializers, options),
    distrustful: Boolean(formatters.log ?? hooks?.logMethod ?? options.mixinMergeStrategy),
  };
  const base = addMasked({}, { ...baseFields(options), ...options.attributes }, masking);
  const serializeMessage = options.serializers?.[messageKey];
  const maskSerialized = (message: unknown): unknown =>
    maskMessage(serializeMessage ? serializeMessage(message) : message, redactor);

  const keys = { messageKey, errorKey: options.errorKey ?? 'err', nestedKey: options.nestedKey };
  const destination = new GuardedDestination(openDestination(options, given), {
    maxBacklogBytes: options.maxBacklogBytes ?? MAX_BACKLOG_BYTES,
    redactor,
    keys,
    reformat: options.format && compileFormat(options.format, keys),
    maskMessage: maskSerialized,
    announce: (count) =>
      runInFrame(undefined, () =>
        logger.error?.({ droppedLines: count }, 'log lines were dropped'),
      ),
  });
  const redact = addPaths(undefined, options.redact, options.nestedKey);
  const compose = createComposer(options, base, redactor);
  const logger = pino<string>(
    {
      ...definedOnly(options),
      // We do all this ourselves, so that the masking comes last.
      ...{ base: null, nestedKey: undefined, onChild: undefined, transport: undefined },
      formatters: formatters.level ? { level: formatters.level } : {},
      serializers: { err: (error: unknown) => error, [messageKey]: maskSerialized },
      mixin: compose as Options['mixin'],
      mixinMergeStrategy: (_given, line) => line,
      hooks: {
        ...hooks,
        logMethod: createLogMethod(hooks?.logMethod, redactor, destination),
      },
      redact,
    },
    destination,
  ) as OwnLogger;
  logger[STATE] = {
    ...masking,
    bindings: undefined,
    formatLog: formatters.log,
    redact,
    callsUser: masking.distrustful || options.mixin !== undefined,
    destination,
  };
  keepBindings(logger, base, options);
  holdLowerLevels(logger);
  // Early versions of pino 8 never call back.
  logger.flush = (done) => destination.flush(done);
  return logger;
}

/** To pino, `level: undefined` is a fault and not the default. */
function definedOnly(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function baseFields({ base, name, formatters }: Options): LogFields {
  if (base === null) return {};
  const fields = { ...(base ?? { pid: process.pid, hostname: hostname() }), ...(name && { name }) };
  return (formatters?.bindings?.(fields) as LogFields | undefined) ?? fields;
}
