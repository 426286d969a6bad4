import { currentFrame, runInFrame, type Frame } from '@koa-lantern/context/internal';
import type { WrittenLine } from '@koa-lantern/logging/internal';
import { parseJson } from '@koa-lantern/shared';
import { isValidSpanId, isValidTraceId } from '../api.js';
import { contextAttributes } from '../attributes/ambient.js';
import { keepTemplate, maskValue, redactorsOf, type Redactors } from '../attributes/masking.js';
import { guarded } from '../faults.js';
import type { RecordLogger, Signals } from '../signals.js';
import { activeContext, signalsOf } from '../work-trace.js';
import { isFields, type Fields } from './exchange-attributes.js';
import { recordOf, type LineRecord } from './line-record.js';

const PINO_KEYS = { messageKey: 'msg', errorKey: 'err' };

/** The SDK's own diagnostics may be written to a pino logger. */
let emitting = false;
/** A logger of ours may have `telemetryDestination()` among its destinations, too. */
let lastExported: string | undefined;

/** Makes one record of a line that `createLogger` has masked. */
export function exportWrittenLine(written: WrittenLine, { logger, redactor: own }: Signals): void {
  const { line, keys, redactor, frame } = written;
  if (logger === undefined || emitting) return;
  lastExported = line;
  let fields = parse(line);
  // A `streamWrite` hook has made something else of it.
  fields ??= { [keys.messageKey]: line.trimEnd() };
  if (own !== undefined && own !== redactor) fields = masked([own], fields, frame);
  emit(logger, frame, recordOf(fields, written, activeContext(frame)));
}

/**
 * A destination for a plain pino logger, which masks each line and makes a log record of it. The
 * lines of `createLogger` need none.
 *
 * @example
 * const logger = pino({}, pino.multistream([process.stdout, telemetryDestination()]));
 */
export function telemetryDestination(): { write(line: string): void } {
  return { write: guarded('a log record', exportPlainLine) };
}

function exportPlainLine(line: string): void {
  const frame = currentFrame();
  const { logger, redactor } = signalsOf(frame);
  const isRepeat = line === lastExported;
  lastExported = undefined;
  if (logger === undefined || emitting || isRepeat) return;
  const redactors = redactorsOf(frame, redactor);
  let fields = masked(redactors, parse(line) ?? { msg: line.trimEnd() }, frame);
  // A line of `ctx.log` has the context already, less what pino's `redact` has removed.
  if (frame !== undefined && !('requestId' in fields)) {
    const added = maskValue(redactors, frame.logFields);
    fields = { ...contextAttributes(frame.context, redactors), ...added, ...fields };
  }
  const source = { keys: PINO_KEYS, level: fields.level };
  emit(logger, frame, recordOf(fields, source, activeContext(frame)));
}

function emit(logger: RecordLogger, frame: Frame | undefined, record: LineRecord): void {
  emitting = true;
  try {
    if (frame === currentFrame()) logger.emit(record);
    else runInFrame(frame, () => logger.emit(record));
  } finally {
    emitting = false;
  }
}

/** Real ids stay whole, whatever pattern they match. Anything else under their names does not. */
function masked(redactors: Redactors, fields: Fields, frame: Frame | undefined): Fields {
  const { requestId, correlationId, trace_id: traceId, span_id: spanId } = fields;
  const result = maskValue(redactors, fields);
  if (isFields(fields.req) && isFields(result.req) && 'route' in result.req) {
    result.req.route = keepTemplate(redactors, fields.req.route, result.req.route);
  }
  if (frame !== undefined) {
    if (requestId === frame.context.requestId) result.requestId = requestId;
    if (correlationId === frame.context.correlationId) result.correlationId = correlationId;
  }
  if (typeof traceId === 'string' && isValidTraceId(traceId)) result.trace_id = traceId;
  if (typeof spanId === 'string' && isValidSpanId(spanId)) result.span_id = spanId;
  return result;
}

function parse(line: string): Fields | undefined {
  const parsed = parseJson(line);
  return isFields(parsed) ? parsed : undefined;
}
