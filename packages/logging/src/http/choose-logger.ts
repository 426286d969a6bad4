import { optionError } from '@koa-lantern/shared';
import type { DestinationStream } from 'pino';
import { createLogger } from '../logger/create-logger.js';
import { PINO_OPTIONS } from '../logger/options.js';
import type { AnyLogger } from '../logger/state.js';
import type { HttpLoggerOptions } from './options.js';

const FOR_A_CHILD: string[] = ['level', 'redact', 'serializers'];

/** The given logger, or one made from the pino options among the middleware's. */
export function chooseLogger(
  options: HttpLoggerOptions,
  destination: DestinationStream | undefined,
): AnyLogger {
  const { logger, redactor, stream = destination } = options;
  const names = PINO_OPTIONS.filter((name) => options[name as 'level'] !== undefined);
  const forPino: Record<string, unknown> = Object.fromEntries(
    names.map((name) => [name, options[name as 'level']]),
  );
  if (options.serializers) forPino.serializers = withoutRecordSerializers(options);
  if (logger === undefined) return createLogger<string>({ ...forPino, redactor }, stream);

  const misplaced = stream ? 'stream' : names.find((name) => !FOR_A_CHILD.includes(name));
  if (misplaced !== undefined) {
    throw optionError(
      `httpLogger: "${misplaced}" has no effect beside "logger". Give it to createLogger() instead.`,
    );
  }
  const given = logger as AnyLogger;
  return names.length > 0 ? given.child<string>({}, forPino) : given;
}

/** Those for `req` and `res` run earlier, on the masked fields, and must not run twice. */
function withoutRecordSerializers(options: HttpLoggerOptions): object {
  const { req = 'req', res = 'res', err = 'err' } = options.customAttributeKeys ?? {};
  const serializers = { ...options.serializers };
  if (serializers.err) serializers[err] ??= serializers.err;
  for (const key of ['req', 'res', req, res]) delete serializers[key];
  return serializers;
}
