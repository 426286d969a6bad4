import { randomUUID } from 'node:crypto';
import { invalidOption, is, lanternError } from '@koa-lantern/shared';
import { currentFrame } from './frame.js';
import type { LogFields, RequestContext } from './request-context.js';
import { runInFrame, storage } from './storage.js';
import { traces } from './trace-hooks.js';

/** What `runWithContext` starts from: a snapshot, or any fields. Missing ids are generated. */
export interface ContextInit extends Partial<Omit<RequestContext, 'requestTime'>> {
  requestTime?: Date | string;
  logFields?: LogFields;
}

/** The context of the running request, task or script, or `undefined` outside any. */
export function currentContext(): RequestContext | undefined {
  return currentFrame()?.context;
}

/** Like `currentContext`, but throws `LANTERN_NO_CONTEXT` outside any context. */
export function requireContext(): RequestContext {
  const context = currentContext();
  if (context === undefined) {
    throw lanternError(
      'LANTERN_NO_CONTEXT',
      'There is no context here. In a Koa app, mount enrich() or another koa-lantern middleware ' +
        'before this code. Elsewhere, wrap it in runWithContext(). For a callback that a pool or ' +
        'an emitter calls, use bindContext().',
    );
  }
  return context;
}

/**
 * Runs `work` in a new context and returns its result. Nothing is inherited from the current one.
 *
 * @example
 * await runWithContext({ correlationId: message.id }, () => handle(message));
 */
export function runWithContext<T>(work: () => T): T;
export function runWithContext<T>(init: ContextInit | undefined, work: () => T): T;
export function runWithContext<T>(first: ContextInit | undefined | (() => T), second?: () => T): T {
  const [init, work] = typeof first === 'function' ? [undefined, first] : [first, second];
  if (typeof work !== 'function') throw invalidOption('runWithContext', 'work', 'a function', work);
  if (init !== undefined && init !== null && !is.object.accepts(init)) {
    throw invalidOption('runWithContext', 'init', 'an object such as { correlationId }', init);
  }

  const { logFields, requestTime, ...fields } = init ?? {};
  const requestId = fields.requestId ?? randomUUID();
  const context: RequestContext = {
    ...fields,
    requestId,
    correlationId: fields.correlationId ?? requestId,
  };
  if (requestTime !== undefined) context.requestTime = new Date(requestTime);
  return runInFrame({ context, logFields: { ...logFields }, secrets: {}, slots: undefined }, work);
}

/**
 * Ties `callback` to the current context, whoever calls it later. Connection pools and shared
 * emitters otherwise call back in the context of another request, or in none.
 */
export function bindContext<This, Args extends unknown[], Result>(
  callback: (this: This, ...args: Args) => Result,
): (this: This, ...args: Args) => Result {
  if (typeof callback !== 'function') {
    throw invalidOption('bindContext', 'callback', 'a function', callback);
  }
  const frame = currentFrame();
  const inSpan = traces.source?.capture(frame);
  return function boundToContext(...args) {
    const call = (): Result => storage.run(frame, Reflect.apply, callback, this, args) as Result;
    return inSpan === undefined ? call() : inSpan(call);
  };
}

/**
 * Adds fields to every later log line of this request. A repeated key replaces the earlier value,
 * and `undefined` removes it. Outside a context it does nothing.
 */
export function addLogFields(fields: LogFields): void {
  const frame = currentFrame();
  if (frame === undefined) return;
  for (const key of Object.keys(fields)) {
    if (key !== '__proto__') frame.logFields[key] = fields[key];
  }
}
