import { currentFrame, runInFrame, type Frame } from '@koa-lantern/context/internal';
import type { WrittenLine } from '@koa-lantern/logging/internal';
import { isSpanContextValid, trace, TraceFlags, type Context } from '@opentelemetry/api';
import { maskValue, redactorsOf, type Redactors } from '../attributes/masking.js';
import { guarded } from '../faults.js';
import type { RecordLogger, Signals } from '../signals.js';
import { activeContext, signalsOf } from '../work-trace.js';
import { isFields, type Fields } from './exchange-attributes.js';
import { recordOf } from './line-record.js';
import { severityOf, type Severity } from './severity.js';

const PINO_KEYS = { messageKey: 'msg', errorKey: 'err' };

/** The SDK's own diagnostics may be written to a pino logger. */
let emitting = false;
/** A logger of ours may have `logDestination()` among its destinations, too. */
let lastExported: string | undefined;

/** Makes one record of a line that `createLogger` has masked. */
export function exportWrittenLine(written: WrittenLine, { logger, redactor: own }: Signals): void {
  const { line, keys, level, label, redactor, frame } = written;
  if (logger === undefined || emitting) return;
  lastExported = line;
  let fields = parse(line);
  // A `streamWrite` hook has made something else of it.
  fields ??= { [keys.messageKey]: line.trimEnd() };
  if (own !== undefined && own !== redactor) fields = masked([own], fields);
  emit(logger, frame, fields, keys, severityOf(level, label));
}

/**
 * A destination for a plain pino logger, which masks each line and makes a log record of it. The
 * lines of `createLogger` need none.
 *
 * @example
 * const logger = pino({}, pino.multistream([process.stdout, logDestination()]));
 */
export function logDestination(): { write(line: string): void } {
  return { write: guarded('a log record', exportPlainLine) };
}

function exportPlainLine(line: string): void {
  const frame = currentFrame();
  const { logger, redactor } = signalsOf(frame);
  const isRepeat = line === lastExported;
  lastExported = undefined;
  if (logger === undefined || emitting || isRepeat) return;
  const fields = masked(redactorsOf(frame, redactor), parse(line) ?? { msg: line.trimEnd() });
  emit(logger, frame, fields, PINO_KEYS, severityOf(fields.level));
}

function emit(
  logger: RecordLogger,
  frame: Frame | undefined,
  fields: Fields,
  keys: WrittenLine['keys'],
  severity: Severity,
): void {
  const context = contextOf(fields, activeContext(frame));
  const record = { ...severity, ...recordOf(fields, keys), context };
  emitting = true;
  try {
    runInFrame(frame, () => logger.emit(record));
  } finally {
    emitting = false;
  }
}

/** The line and its record name the same span, also if the app has set the ids itself. */
function contextOf({ trace_id: traceId, span_id: spanId }: Fields, active: Context): Context {
  if (typeof traceId !== 'string' || typeof spanId !== 'string') return active;
  if (spanId === trace.getSpanContext(active)?.spanId) return active;
  const named = { traceId, spanId, traceFlags: TraceFlags.NONE };
  return isSpanContextValid(named) ? trace.setSpanContext(active, named) : active;
}

function masked(redactors: Redactors, fields: Fields): Fields {
  const { requestId, correlationId, trace_id, span_id, ...rest } = fields;
  const ids = Object.entries({ requestId, correlationId, trace_id, span_id });
  const known = ids.filter(([, id]) => id !== undefined);
  return { ...Object.fromEntries(known), ...maskValue(redactors, rest) };
}

function parse(line: string): Fields | undefined {
  try {
    const parsed: unknown = JSON.parse(line);
    return isFields(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}
