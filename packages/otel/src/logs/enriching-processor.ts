import { checkOptions, currentFrame, is, type Frame } from '@koa-lantern/context/internal';
import { isRedactor } from '@koa-lantern/logging/internal';
import type { Redactor } from '@koa-lantern/redact';
import { isSpanContextValid, trace, type SpanContext } from '@opentelemetry/api';
import { contextAttributes } from '../attributes/ambient.js';
import { compileHeaders, isHeaderChoice, type HeaderReader } from '../attributes/headers.js';
import { maskAttributes, maskValue, redactorsOf, type Redactors } from '../attributes/masking.js';
import { guarded } from '../faults.js';
import type { AttributeValues, HeaderChoice } from '../settings.js';
import { SCOPE } from '../signals.js';
import { activeContext } from '../work-trace.js';

export interface EnrichingLogOptions {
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
  readonly #readHeaders: HeaderReader;

  constructor(options: EnrichingLogOptions = {}) {
    const owner = 'EnrichingLogProcessor';
    checkOptions(owner, options, {
      attributes: isAttributeValues,
      headers: isHeaderChoice,
      redactor: isRedactor,
    });
    this.#redactor = options.redactor;
    this.#readHeaders = compileHeaders(owner, options.headers);
    this.#attributes = { ...options.attributes };
    maskAttributes(redactorsOf(undefined, this.#redactor), this.#attributes);
  }

  onEmit(emitted: object): void {
    const record = emitted as OpenRecord;
    const frame = currentFrame();
    const redactors = redactorsOf(frame, this.#redactor);
    if (record.instrumentationScope.name !== SCOPE) {
      if (record.body !== undefined) record.body = maskValue(redactors, record.body);
      maskAttributes(redactors, record.attributes);
    }
    this.#enrich(record, frame, redactors);
  }

  async forceFlush(): Promise<void> {}

  async shutdown(): Promise<void> {}

  readonly #enrich = guarded(
    'a log record',
    (record: OpenRecord, frame: Frame | undefined, redactors: Redactors): void => {
      if (frame !== undefined) {
        const ids = trace.getSpanContext(activeContext(frame));
        if (ids && isSpanContextValid(ids)) record.spanContext ??= ids;
        // Our own lines have these, unless pino's `redact` has removed one.
        if (!(record.instrumentationScope.name === SCOPE && 'requestId' in record.attributes)) {
          addMissing(record, maskValue(redactors, frame.logFields));
          addMissing(record, contextAttributes(frame.context, redactors));
        }
        if (frame.exchange) addMissing(record, this.#readHeaders(frame.exchange.ctx, redactors));
      }
      addMissing(record, this.#attributes);
    },
  );
}

function addMissing(record: OpenRecord, attributes: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(attributes)) {
    const isKnown =
      Object.hasOwn(record.attributes, key) || Object.hasOwn(record.resource.attributes, key);
    if (!isKnown && value !== undefined) record.setAttribute(key, value);
  }
}
