import { currentFrame, type Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { checkOptions, is, isRedactor } from '@koa-lantern/shared';
import type { Context, SpanContext } from '@opentelemetry/api';
import { context, isSpanContextValid, trace } from '../api.js';
import { contextAttributes } from '../attributes/ambient.js';
import { compileHeaders, isHeaderChoice, type HeaderReader } from '../attributes/headers.js';
import { maskAttributes, maskValue, redactorsOf, type Redactors } from '../attributes/masking.js';
import { guarded } from '../faults.js';
import type { AttributeValues, HeaderChoice } from '../settings.js';
import { SCOPE } from '../signals.js';
import { activeContext, isOfOtherWork } from '../work-trace.js';
import { acceptable } from './acceptable.js';

export interface EnrichingLogProcessorOptions {
  /** For every record. */
  attributes?: AttributeValues;
  /** For every record of a request. */
  headers?: HeaderChoice;
  /** Applies as well as that of the request's `httpLogger`. Default: `createRedactor()`. */
  redactor?: Redactor;
}

/** What the records of both SDK majors have. */
interface OpenRecord {
  body?: unknown;
  eventName?: string;
  spanContext?: SpanContext;
  readonly attributes: Record<string, unknown>;
  readonly resource: { attributes: Record<string, unknown> };
  readonly instrumentationScope: { name: string };
  setAttribute(key: string, value: unknown): unknown;
}

export const isAttributeValues = is.check(
  'an object of texts, numbers and booleans',
  (value) =>
    is.object.accepts(value) &&
    Object.values(value as object).every((each) => /^(?:string|number|boolean)$/.test(typeof each)),
);

/**
 * Masks the log records of any source, and adds the ambient context to them. List it before the
 * processor that exports. `startTelemetry` does.
 *
 * @example
 * new LoggerProvider({
 *   processors: [new EnrichingLogProcessor(), new BatchLogRecordProcessor({ exporter })],
 * });
 */
export class EnrichingLogProcessor {
  readonly #redactor: Redactor | undefined;
  readonly #attributes: Record<string, unknown>;
  readonly #readHeaders: HeaderReader | undefined;

  constructor(options: EnrichingLogProcessorOptions = {}) {
    const owner = 'EnrichingLogProcessor';
    checkOptions(owner, options, {
      attributes: isAttributeValues,
      headers: isHeaderChoice,
      redactor: isRedactor,
    });
    this.#redactor = options.redactor;
    this.#readHeaders = options.headers && compileHeaders(owner, options.headers);
    this.#attributes = { ...options.attributes };
    maskAttributes(redactorsOf(undefined, this.#redactor), this.#attributes);
  }

  onEmit(emitted: object, given: Context = context.active()): void {
    const record = emitted as OpenRecord;
    const frame = currentFrame();
    const redactors = redactorsOf(frame, this.#redactor);
    if (record.instrumentationScope.name !== SCOPE) mask(record, redactors);
    if (frame !== undefined) this.#enrich(record, given, frame, redactors);
    addMissing(record, this.#attributes);
  }

  async forceFlush(): Promise<void> {}

  async shutdown(): Promise<void> {}

  readonly #enrich = guarded(
    'a log record',
    (record: OpenRecord, given: Context, frame: Frame, redactors: Redactors): void => {
      // Our own lines have the context, less what pino's `redact` has removed.
      if (record.instrumentationScope.name !== SCOPE) {
        const isOthers = isOfOtherWork(given, frame);
        // Its source has chosen that request on purpose.
        if (isOthers && given !== context.active()) return;
        if (isOthers || record.spanContext === undefined) {
          const ids = trace.getSpanContext(activeContext(frame));
          record.spanContext = ids && isSpanContextValid(ids) ? ids : undefined;
        }
        addMissing(record, maskValue(redactors, frame.logFields));
        addMissing(record, contextAttributes(frame.context, redactors));
      }
      if (frame.exchange && this.#readHeaders) {
        addMissing(record, this.#readHeaders(frame.exchange.ctx, redactors));
      }
    },
  );
}

function mask(record: OpenRecord, redactors: Redactors): void {
  const { body, eventName, attributes } = record;
  if (body !== undefined) record.body = acceptable(maskValue(redactors, body));
  if (eventName !== undefined) record.eventName = maskValue(redactors, eventName);
  maskAttributes(redactors, attributes);
  for (const key of Object.keys(attributes)) attributes[key] = acceptable(attributes[key]);
}

function addMissing(record: OpenRecord, attributes: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(attributes)) {
    const isKnown =
      Object.hasOwn(record.attributes, key) || Object.hasOwn(record.resource.attributes, key);
    if (!isKnown && value !== undefined) record.setAttribute(key, acceptable(value));
  }
}
