import type { Redactor } from '@koa-lantern/redact';
import { checkOptions, is, isRedactor, type Check } from '@koa-lantern/shared';
import type { LoggerOptions as PinoOptions } from 'pino';

/** Header names. They are logged under `requestHeaders` and `responseHeaders`. */
export interface LoggedHeaders {
  request?: readonly string[];
  response?: readonly string[];
}

export interface OwnOptions {
  /** Fields for every line, such as `{ service: 'orders' }`. */
  attributes?: Record<string, unknown>;
  /** Headers for every line of a request. A plain list is looked for in both directions. */
  headers?: LoggedHeaders | readonly string[];
  /** Writes the fields that this platform reads. Default: pino's. */
  format?: 'gcp' | 'datadog' | 'ecs';
  /** Default: `createRedactor()`. */
  redactor?: Redactor;
  /** How much may wait for a slow destination before lines are dropped. Default: 8 MiB. */
  maxBacklogBytes?: number;
}

/** pino's options, and five more. */
export interface LoggerOptions<CustomLevels extends string = never>
  extends PinoOptions<CustomLevels>, OwnOptions {}

const headerNames = is.listOf(is.headerName);

const OWN: Record<keyof OwnOptions, Check> = {
  attributes: is.object,
  headers: is.either(
    headerNames,
    is.check('{ request, response } with two such lists', is.object.accepts),
  ),
  format: is.oneOf('gcp', 'datadog', 'ecs'),
  redactor: isRedactor,
  maxBacklogBytes: is.integer(1024),
};

/** pino checks the values of these itself. It ignores unknown names, and so would ignore a typo. */
export const PINO_OPTIONS = [
  ...['base', 'browser', 'crlf', 'customLevels', 'depthLimit', 'edgeLimit', 'enabled', 'errorKey'],
  ...['formatters', 'hooks', 'level', 'levelComparison', 'levelVal', 'messageKey', 'mixin'],
  ...['mixinMergeStrategy', 'msgPrefix', 'name', 'nestedKey', 'onChild', 'redact', 'safe'],
  ...['serializers', 'timestamp', 'transport', 'useOnlyCustomLevels'],
] as const;

export function checkLoggerOptions(options: LoggerOptions<string>): void {
  const checks = {
    ...OWN,
    ...Object.fromEntries(PINO_OPTIONS.map((name) => [name, is.anything])),
    mixin: is.function,
    mixinMergeStrategy: is.function,
  };
  checkOptions<object>('createLogger', options, checks);
  if (is.object.accepts(options.headers)) {
    checkOptions('createLogger: headers', options.headers as LoggedHeaders, {
      request: headerNames,
      response: headerNames,
    });
  }
}
