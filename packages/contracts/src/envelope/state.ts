import { randomUUID } from 'node:crypto';
import type { Context } from 'koa';
import type { OperationInfo, OperationType } from './envelope.js';

export type EnvelopeValidationShape = 'envelope' | 'nedo' | 'aspnet';

/** What the envelope of one request is made from, beside the context. */
export interface EnvelopeState {
  readonly transactionId: string;
  moduleName?: string;
  validationShape?: EnvelopeValidationShape;
  operation?: OperationType;
  /** For the reply of a batch that was rolled back. */
  failedBatch?: { info: OperationInfo; index?: number };
}

const STATE = Symbol.for('koa-lantern.envelope.v1');

export function stateOf(ctx: Context): EnvelopeState {
  return ((ctx.req as { [STATE]?: EnvelopeState })[STATE] ??= { transactionId: randomUUID() });
}
