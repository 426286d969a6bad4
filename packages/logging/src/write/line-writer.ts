import type { LogFields } from '@koa-lantern/context';
import { currentFrame, type Frame } from '@koa-lantern/context/internal';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import { kindOf } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { addContextFields, addedFields, addTraceFields } from '../compose/context-fields.js';
import { FRAME, STATE, type AnyLogger, type OwnLogger } from '../logger/state.js';
import { addMasked, knowing, maskMessage, type Masking } from '../mask/fields.js';
import { warnOfLoss } from './faults.js';

/** Writes our own lines, masked, through a logger of `createLogger`, or a plain pino logger. */
export interface LineWriter {
  readonly logger: AnyLogger;
  readonly redactor: Redactor;
  /**
   * Writes one masked line with the ambient context. It never throws. If `via` descends from the
   * logger, as `ctx.log` does, the line has its bindings.
   */
  write(level: string, fields: LogFields, message: string, via?: unknown): void;
  /** Sets `ctx.log`, and the other names that koa-pino-logger gives it. */
  attach(frame: Frame, ctx: Context): void;
}

export function createLineWriter(logger: AnyLogger, redactor: Redactor | undefined): LineWriter {
  const state = logger[STATE];
  const chosen = redactor ?? state?.redactor ?? createRedactor();
  const masking: Masking = { redactor: chosen, serializers: {}, distrustful: false };
  if (state === undefined) return plainWriter(logger, masking);

  const masksAlike = chosen === state.redactor;
  const writerFor = (via: unknown): OwnLogger =>
    (Object.prototype.isPrototypeOf.call(logger, via as object) ? via : logger) as OwnLogger;
  return {
    logger,
    redactor: chosen,
    write(level, fields, message, via) {
      const target = forRecords(writerFor(via));
      if (masksAlike) target[level]?.(fields, message);
      else {
        knowing(currentFrame(), chosen, () =>
          target[level]?.(addMasked({}, fields, masking), maskMessage(message, chosen)),
        );
      }
    },
    attach(frame, ctx) {
      const log = Object.create(logger) as AnyLogger;
      log[FRAME] = frame;
      const { request, response, req, res } = ctx as Record<string, { log?: unknown }>;
      ctx.log = request!.log = response!.log = req!.log = res!.log = log as never;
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

function plainWriter(logger: AnyLogger, masking: Masking): LineWriter {
  const { redactor } = masking;
  // Its serializers expect Node's request and response, and an Error.
  const target = logger.child({}, { serializers: { req: asIs, res: asIs, err: asIs } });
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
    write(level, fields, message) {
      try {
        const frame = currentFrame();
        knowing(frame, redactor, () => {
          const own = addMasked({}, fields, masking);
          target[level]?.(Object.assign(contextFields(frame), own), maskMessage(message, redactor));
        });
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
      for (const each of [ctx, ctx.request, ctx.req, ctx.response, ctx.res]) {
        Object.defineProperty(each, 'log', property);
      }
    },
  };
}
