import { currentFrame, type Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { withMemoryOf } from '@koa-lantern/redact/internal';
import { checkOptions, isRedactor } from '@koa-lantern/shared';
import {
  including,
  keepTemplate,
  maskAttributes,
  maskUrl,
  maskValue,
  redactorsOf,
  type Redactors,
} from '../attributes/masking.js';
import { MASKED, type MaskedHolder } from './outcome.js';

export interface RedactingSpanProcessorOptions {
  /** Applies as well as that of the request's `httpLogger`. Default: `createRedactor()`. */
  redactor?: Redactor;
}

interface Attributed {
  attributes?: Record<string, unknown>;
}

const AT_START = Symbol('the frame in which the span began');

/** What an SDK's span shows of itself. */
interface EndedSpan extends Attributed, MaskedHolder {
  name: string;
  status: { message?: string };
  events: ({ name: string } & Attributed)[];
  links: Attributed[];
  [AT_START]?: Frame;
}

/**
 * Masks the name, attributes, events, links and status of every span, whoever made it. List it
 * before the processor that exports. `startTelemetry` does.
 */
export class RedactingSpanProcessor {
  readonly #redactor: Redactor | undefined;

  constructor(options: RedactingSpanProcessorOptions = {}) {
    checkOptions('RedactingSpanProcessor', options, { redactor: isRedactor });
    this.#redactor = options.redactor;
  }

  /** A span may end outside its request, as in a pool's callback. */
  onStart(span: object): void {
    (span as EndedSpan)[AT_START] = currentFrame();
  }

  onEnd(ended: object): void {
    const span = ended as EndedSpan;
    const current = currentFrame();
    const frame = span[AT_START] ?? current;
    // The span waits for its export, and must not keep the request.
    span[AT_START] = undefined;
    const atEnd = redactorsOf(current, this.#redactor);
    const redactors =
      frame === current ? atEnd : redactorsOf(frame, this.#redactor).reduce(including, atEnd);
    withMemoryOf(frame, () => maskSpan(span, redactors));
  }

  async forceFlush(): Promise<void> {}

  async shutdown(): Promise<void> {}
}

function maskSpan(span: EndedSpan, redactors: Redactors): void {
  maskAttributes(redactors, span.attributes ?? {}, span[MASKED]);
  for (const { attributes } of [...span.events, ...span.links]) {
    if (attributes) maskAttributes(redactors, attributes);
  }
  for (const event of span.events) event.name = maskValue(redactors, event.name);
  if (span.status.message) span.status.message = maskValue(redactors, span.status.message);
  try {
    // A route's name has its parameters' names, and no values.
    const route = span[MASKED]?.['http.route'];
    if (route === undefined || !span.name.endsWith(` ${String(route)}`)) {
      span.name = keepTemplate(redactors, span.name, maskUrl(redactors, span.name));
    }
  } catch {
    span.name = 'redaction-failed';
  }
}
