import { currentFrame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { LogFn, Logger } from 'pino';
import { calling } from '../compose/line.js';
import { isOwnMessage } from '../compose/messages.js';
import { knowing, learnFrom } from '../mask/fields.js';
import { maskFormatArguments } from '../mask/format-arguments.js';
import type { GuardedDestination } from '../write/guarded-destination.js';
import type { LoggerOptions } from './options.js';
import { FRAME, type AnyLogger, type OwnLogger } from './state.js';

type LogMethodHook = NonNullable<NonNullable<LoggerOptions<string>['hooks']>['logMethod']>;
type Args = Parameters<LogFn>;

/**
 * pino's `logMethod` hook, around the user's own. It makes each call know the secrets of its
 * request, and never throws.
 */
export function createLogMethod(
  hook: LogMethodHook | undefined,
  redactor: Redactor,
  destination: GuardedDestination,
): LogMethodHook {
  function write(logger: Logger, args: Args, method: LogFn): void {
    const outer = calling.logger;
    calling.logger = logger as unknown as OwnLogger;
    try {
      method.apply(logger, maskFormatArguments(args, redactor));
    } finally {
      calling.logger = outer;
    }
  }

  function writeThroughHook(logger: Logger, args: Args, method: LogFn, level: number): void {
    function proceed(this: Logger, ...given: Args): void {
      write(this, given, method);
    }
    hook!.call(logger, args, proceed as LogFn, level);
  }

  const call = hook ? writeThroughHook : write;
  const masked = (value: unknown): unknown => redactor.value(value);

  function log(logger: Logger, args: Args, method: LogFn, level: number): void {
    // The fields are masked before the message, and may repeat a secret that it gives away.
    const message: unknown = args[1];
    if (typeof message === 'string' && !isOwnMessage(message)) learnFrom(message, redactor);
    try {
      call(logger, args, method, level);
    } catch {
      try {
        // pino reads some properties of the arguments itself. On a plain copy, none can throw.
        call(logger, args.map(masked) as Args, method, level);
      } catch (error) {
        destination.drop(error);
      }
    }
  }

  return function logMethod(args, method, level) {
    const frame = (this as unknown as AnyLogger)[FRAME] ?? currentFrame();
    knowing(frame, redactor, log, this, args, method, level);
  };
}
