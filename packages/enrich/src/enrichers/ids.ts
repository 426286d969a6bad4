import { randomUUID } from 'node:crypto';
import { exchangeOf, wellFormedId } from '@koa-lantern/context/internal';
import { asError, checkOptions, is, type Check, parseTraceparent } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { Enricher, EnricherAttempt } from '../enricher.js';
import { Attempt } from '../pipeline/attempt.js';
import { PRIORITIES } from '../priorities.js';

export interface IdOptions {
  /** Read from the request and set on the reply. Default: `X-Request-Id` or `X-Correlation-Id`. */
  header?: string;
  /** Makes an id when the request brings none: 1 to 128 letters, digits and `_.:=+/@-`. */
  generator?: (ctx: Context) => string;
  /** Whether the caller's id is taken. Default: true. */
  trust?: boolean | ((ctx: Context) => boolean);
}

const AN_ID = is.check(
  '1 to 128 letters, digits and _.:=+/@-',
  (value) => wellFormedId(value) !== undefined,
);

/** Sets `requestId` and its reply header: the caller's id if well-formed, else a UUID. */
export function requestId(options: IdOptions = {}): Enricher {
  const { header, key, trusts, generate } = compile('requestId', 'X-Request-Id', options);
  return {
    name: 'requestId',
    priority: PRIORITIES.requestId,
    enrich(ctx, attempt) {
      const { headers } = ctx.req;
      const known = attempt.context.requestId;
      const id =
        (trusts(ctx, attempt) ? wellFormedId(headers[key]) : undefined) ??
        generate(ctx, attempt) ??
        // Earlier lines may carry the id that the context generated, so that one stays.
        (known === headers['x-request-id'] ? undefined : wellFormedId(known)) ??
        randomUUID();
      exchangeOf(ctx)?.keepHeader(header, id);
      return id !== known && borrowsRequestId(ctx, attempt)
        ? { requestId: id, correlationId: id }
        : { requestId: id };
    },
  };
}

/**
 * Sets `correlationId` and its reply header: the caller's id if well-formed, else the trace id of
 * `traceparent`, else the generator's, else the request id. `trust` covers both headers.
 */
export function correlationId(options: IdOptions = {}): Enricher {
  const { header, key, trusts, generate } = compile('correlationId', 'X-Correlation-Id', options);
  return {
    name: 'correlationId',
    priority: PRIORITIES.correlationId,
    enrich(ctx, attempt) {
      const id =
        (trusts(ctx, attempt) ? inboundCorrelationId(ctx, key) : undefined) ??
        generate(ctx, attempt) ??
        wellFormedId(attempt.context.requestId) ??
        randomUUID();
      exchangeOf(ctx)?.keepHeader(header, id);
      return { correlationId: id };
    },
  };
}

function inboundCorrelationId({ req: { headers } }: Context, key: string): string | undefined {
  return wellFormedId(headers[key]) ?? parseTraceparent(headers.traceparent)?.traceId;
}

/** The correlation id is only a copy of the request id, and is not on the reply yet. */
function borrowsRequestId(ctx: Context, { context }: EnricherAttempt): boolean {
  return (
    context.correlationId === context.requestId &&
    inboundCorrelationId(ctx, 'x-correlation-id') === undefined &&
    !ctx.res.hasHeader('x-correlation-id')
  );
}

type Source<T> = (ctx: Context, attempt: EnricherAttempt) => T | undefined;

interface IdRules {
  header: string;
  key: string;
  trusts: Source<boolean>;
  generate: Source<string>;
}

function compile(name: string, defaultHeader: string, options: IdOptions): IdRules {
  checkOptions(name, options, {
    header: is.headerName,
    generator: is.function,
    trust: is.either(is.boolean, is.function),
  });
  const { header = defaultHeader, generator, trust = true } = options;

  // A faulty callback must not fail the enricher: the reply would lose its header, and an id that
  // should not be trusted would stay in the context.
  function guard<T>(option: string, callback: (ctx: Context) => T, valid: Check): Source<T> {
    return (ctx, attempt) => {
      try {
        const value = callback(ctx);
        if (valid.accepts(value)) return value;
        if (value instanceof Promise) value.catch(() => undefined);
        throw new TypeError(`${name}: "${option}" must return ${valid.expected}, synchronously.`);
      } catch (thrown) {
        if (attempt instanceof Attempt) attempt.warn(name, asError(thrown), `id ${option} failed`);
        return undefined;
      }
    };
  }

  return {
    header,
    key: header.toLowerCase(),
    trusts: typeof trust === 'boolean' ? () => trust : guard('trust', trust, is.boolean),
    generate: generator === undefined ? () => undefined : guard('generator', generator, AN_ID),
  };
}
