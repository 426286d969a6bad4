import type { LogFields } from '@koa-lantern/context';
import { currentFrame, is, type Frame } from '@koa-lantern/context/internal';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import type { Context } from 'koa';
import { warnOfLoss } from './destination/faults.js';
import { kindOf } from './fault-reports.js';
import { addContextFields, addedFields, addTraceFields } from './logger/ambient-fields.js';
import { addMasked, type Masking } from './logger/mask-fields.js';
import { FRAME, STATE, type AnyLogger, type OwnLogger } from './logger/state.js';

export const isLogger = is.withMethods(
  'a pino logger, best from createLogger()',
  ...['child', 'isLevelEnabled', 'bindings'],
);

/** Where our own lines go: a logger of `createLogger`, or a plain pino logger. */
export interface Sink {
  readonly logger: AnyLogger;
  readonly redactor: Redactor;
  /**
   * Writes one masked line with the ambient context. It never throws. If `via` descends from the
   * logger, as `ctx.log` does, the line has its bindings.
   */
  write(level: string, fields: LogFields, message: string, via?: unknown): void;
  /** The logger that `write` would use, if that masks as the sink does. */
  ownLogger(via: unknown): OwnLogger | undefined;
  /** Sets `ctx.log`, and the other names that koa-pino-logger gives it. */
  attach(frame: Frame, ctx: Context): void;
}

/** On a Node request: the sink of the `httpLogger` that took it. */
export const SINK = Symbol.for('koa-lantern.sink.v1');
export interface SinkHolder {
  [SINK]?: Sink;
}

interface LogHolder {
  log?: unknown;
}

export function createSink(logger: AnyLogger, redactor: Redactor | undefined): Sink {
  const state = logger[STATE];
  const chosen = redactor ?? state?.redactor ?? createRedactor();
  const masking: Masking = { redactor: chosen, serializers: {}, distrustful: false };
  if (state === undefined) return plainSink(logger, masking);

  const masksAlike = chosen === state.redactor;
  const writerFor = (via: unknown): OwnLogger =>
    (Object.prototype.isPrototypeOf.call(logger, via as object) ? via : logger) as OwnLogger;
  return {
    logger,
    redactor: chosen,
    ownLogger: (via) => (masksAlike ? writerFor(via) : undefined),
    write(level, fields, message, via) {
      const writer = forRecords(writerFor(via));
      if (masksAlike) writer[level]?.(fields, message);
      else writer[level]?.(addMasked({}, fields, masking), chosen.value(message) as string);
    },
    attach(frame, ctx) {
      const log = Object.create(logger) as AnyLogger;
      log[FRAME] = frame;
      (ctx as LogHolder).log = (ctx.request as LogHolder).log = (ctx.req as LogHolder).log = log;
      (ctx.response as LogHolder).log = (ctx.res as LogHolder).log = log;
    },
  };
}

const asIs = (value: unknown): unknown => value;

/** A logger's serializers for `req` and `res` expect Node's objects, and ours are plain. */
function forRecords(logger: OwnLogger): OwnLogger {
  const state = logger[STATE];
  if (!state.serializers.req && !state.serializers.res) return logger;
  const view = Object.create(logger) as OwnLogger;
  view[STATE] = { ...state, serializers: { ...state.serializers, req: asIs, res: asIs } };
  return view;
}

function plainSink(logger: AnyLogger, masking: Masking): Sink {
  const { redactor } = masking;
  // Its serializers expect Node's request and response, and an Error.
  const writer = logger.child({}, { serializers: { req: asIs, res: asIs, err: asIs } });
  const bound = Object.keys(logger.bindings());

  function contextFields(frame: Frame | undefined): LogFields {
    const fields: LogFields = {};
    if (frame !== undefined) {
      addContextFields(fields, frame, redactor);
      addMasked(fields, addedFields(frame) ?? {}, masking);
    }
    addTraceFields(fields, frame);
    for (const key of bound) delete fields[key];
    return fields;
  }

  return {
    logger,
    redactor,
    ownLogger: () => undefined,
    write(level, fields, message) {
      try {
        const line = addMasked(contextFields(currentFrame()), fields, masking);
        writer[level]?.(line, redactor.value(message) as string);
      } catch (error) {
        warnOfLoss(logger, `writing one failed with ${kindOf(error)}`);
      }
    },
    attach(frame, ctx) {
      // Made on first use, when the enrichers have run. A plain child cannot change a binding, so
      // it gets only the fields that stay the same.
      let log: unknown;
      const property: PropertyDescriptor = {
        configurable: true,
        get() {
          if (log !== undefined) return log;
          const { requestId, correlationId, clientIp, trace_id } = contextFields(frame);
          return (log = logger.child({ requestId, correlationId, clientIp, trace_id }));
        },
        set: (value: unknown) => void (log = value),
      };
      for (const holder of [ctx, ctx.request, ctx.req, ctx.response, ctx.res])
        Object.defineProperty(holder, 'log', property);
    },
  };
}
