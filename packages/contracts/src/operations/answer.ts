import { requestContext } from '@koa-lantern/context';
import { currentFrame, exchangeOf } from '@koa-lantern/context/internal';
import { setErrorFormatter } from '@koa-lantern/errors/internal';
import { isResult, recordNotFound, type Result } from '@koa-lantern/result';
import type { Context } from 'koa';
import type { Envelope, OperationInfo, OperationType } from '../envelope/envelope.js';
import { formatError } from '../envelope/format-error.js';
import { infoOf } from '../envelope/info.js';
import { stateOf } from '../envelope/state.js';
import { replyLanguage } from '../language.js';
import { announceLanguage, languageOf, messageOf, type MessageCode } from '../messages.js';

/** A value or a result of it, at once or promised. `undefined` means that there is no such record. */
export type Outcome<Value> =
  | Value
  | undefined
  | Result<Value | undefined, unknown>
  | PromiseLike<Value | undefined | Result<Value | undefined, unknown>>;

export interface Success extends Partial<Pick<Envelope, 'data' | 'pagination' | 'error'>> {
  code: MessageCode;
  info: OperationInfo;
}

/** What a write gives, as far as its code depends on it. */
export interface Written {
  changed?: readonly string[];
  inserted?: boolean;
  soft?: boolean;
}

export const CODES = {
  Insert: (): MessageCode => 'SUC-INS-001',
  Update: ({ changed }: Written): MessageCode =>
    changed?.length === 0 ? 'SUC-UPD-002' : 'SUC-UPD-001',
  Upsert: ({ inserted }: Written): MessageCode => (inserted ? 'SUC-UPS-001' : 'SUC-UPS-002'),
  Delete: ({ soft }: Written): MessageCode => (soft ? 'SUC-DEL-002' : 'SUC-DEL-001'),
};

export const statusOf = (code: MessageCode): number => (code === 'SUC-INS-001' ? 201 : 200);

const openContext = requestContext();

/** Throws the error of a failed result, and a 404 for no value. */
export async function valueOf<Value>(outcome: Outcome<Value>): Promise<Value> {
  let value: unknown = await outcome;
  if (isResult(value)) {
    if (!value.ok) throw value.error;
    value = value.value;
  }
  if (value === undefined || value === null) throw recordNotFound();
  return value as Value;
}

/** Runs the operation, which gets its starting time, and makes its success the reply. */
export async function answer(
  ctx: Context,
  operation: OperationType,
  run: (start: number) => Promise<Success>,
): Promise<void> {
  if (exchangeOf(ctx) === undefined) await openContext(ctx, async () => {});
  stateOf(ctx).operation = operation;
  setErrorFormatter(ctx, formatError);
  // Not `run`, which would open a context of its own for a handler that is in none.
  const frame = currentFrame();
  if (frame !== undefined) replyLanguage.set(frame, languageOf(ctx));
  const { code, info, data = null, pagination = null, error = null } = await run(performance.now());
  announceLanguage(ctx);
  ctx.status = statusOf(code);
  ctx.body = {
    success: true,
    status_code: ctx.status,
    code,
    message: messageOf(ctx, code),
    info: infoOf(ctx, info),
    data,
    pagination,
    error,
  } satisfies Envelope;
}
