import { openSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { invalidOption, optionError } from '@koa-lantern/shared';
import pino, { type DestinationStream } from 'pino';
import type { LoggerOptions } from '../logger/options.js';
import { StandardOutput } from './standard-output.js';

let standardOutput: DestinationStream | undefined;

/** The stream that pino would choose for these arguments. */
export function openDestination(options: LoggerOptions<string>, given: unknown): DestinationStream {
  const { transport, formatters, customLevels, format } = options;
  if (transport !== undefined) {
    if (given !== undefined) {
      throw optionError('createLogger: give either "transport" or a destination, not both.');
    }
    const changesLevel = format ? 'format' : formatters?.level && 'formatters.level';
    if ('targets' in transport && changesLevel) {
      throw optionError(
        `createLogger: "transport.targets" needs numeric levels. Remove "${changesLevel}".`,
      );
    }
    return pino.transport({ ...transport, levels: customLevels } as never);
  }
  // Opened here, so that a path that cannot be written fails at start-up.
  if (typeof given === 'string') return pino.destination({ dest: openSync(given, 'a') });
  if (isDestination(given)) return given;
  if (given !== undefined) {
    throw invalidOption('createLogger', 'destination', 'a stream or a file path', given);
  }
  // Test runners and process managers replace `write` to see the output. A worker's has no fd.
  if (!isMainThread || Object.hasOwn(process.stdout, 'write')) return process.stdout;
  // One for all loggers, or two half-written lines could mix.
  return (standardOutput ??= new StandardOutput());
}

export function isDestination(value: unknown): value is DestinationStream {
  return typeof (value as Partial<DestinationStream> | undefined)?.write === 'function';
}
