import type { PathFilterOptions } from '@koa-lantern/context';
import type { Enricher } from '@koa-lantern/enrich';
import type { ErrorHandlerOptions } from '@koa-lantern/errors';
import type { FetchOptions, HttpLoggerOptions, LoggerOptions } from '@koa-lantern/logging';
import type { Telemetry, TelemetrySettings, TracingOptions } from '@koa-lantern/otel/internal';
import type { Redactor, RedactorOptions } from '@koa-lantern/redact';
import type { requestScope } from '@koa-lantern/scope';
import { checkOptions, is, type Check } from '@koa-lantern/shared';
import type { DestinationStream } from 'pino';
import type { CultureSection } from './culture-section.js';
import type { EnrichSection } from './enrich-section.js';
import { refuseShared } from './refuse-shared.js';

export type ReadyLogger = NonNullable<HttpLoggerOptions['logger']>;
export type LoggerSection = Omit<LoggerOptions<string>, 'redactor'>;

/** Each section takes the options of its package. `false` turns a part off. */
export interface LanternOptions extends PathFilterOptions {
  /** The options of `createRedactor`, for all parts. */
  redaction?: RedactorOptions;
  /** Default: that of a ready-made `logger`, else one made from `redaction`. */
  redactor?: Redactor;
  /** A pino logger, or the options of `createLogger`. `false` writes nothing. */
  logger?: ReadyLogger | LoggerSection | boolean;
  /** A stream or a file path, for the logger that is made here. Default: standard output. */
  destination?: DestinationStream | string;
  /** The options of `httpLogger`. With `false`, `ctx.log` is still set. */
  logging?: Omit<HttpLoggerOptions, 'logger' | 'redactor' | 'stream'> | boolean;
  /** The options of `logOutbound`, which watches the whole process. Default: off. */
  outbound?: Omit<FetchOptions, 'logger' | 'redactor' | 'fetch'> | boolean;
  /** The options of `errorHandler`. */
  errors?: Omit<ErrorHandlerOptions, 'redactor'> | boolean;
  /** An awilix container, for `requestScope`. Default: no scope. */
  container?: Parameters<typeof requestScope>[0] | false;
  /** The options of `enrich`, and of each built-in enricher under its name. */
  enrich?: EnrichSection | boolean;
  /** Your own enrichers. They run whatever `enrich` lists, also if it is `false`. */
  extraEnrichers?: readonly Enricher[];
  /** The options of `culture`. Default: off. */
  culture?: CultureSection | false;
  /** The options of `startTelemetry`, or what it gave. Default: off. */
  telemetry?: TelemetrySettings | Telemetry | boolean;
  /** The options of `tracing`. Alone, it uses your own SDK. Default: on with `telemetry`. */
  tracing?: Omit<TracingOptions, 'redactor' | 'telemetry'> | boolean;
}

const section = is.either(is.object, is.boolean);
const objectOrOff = is.either(is.object, is.oneOf(false));

const CHECKS: Record<keyof LanternOptions, Check> = {
  // The two lists are checked as they are compiled.
  excludePaths: is.anything,
  excludeExtensions: is.anything,
  redaction: is.object,
  redactor: is.withMethods(
    'a redactor, from createRedactor()',
    ...['text', 'value', 'url', 'headers', 'isSecret', 'mask'],
  ),
  logger: section,
  destination: is.either(is.withMethods('a stream', 'write'), is.text),
  logging: section,
  outbound: section,
  errors: section,
  container: objectOrOff,
  enrich: section,
  extraEnrichers: is.listOf(is.check('an enricher', is.object.accepts)),
  culture: objectOrOff,
  telemetry: section,
  tracing: section,
};

/** What all parts share is given once. In a section, it would split the policy or be overwritten. */
const SHARED: [keyof LanternOptions, string, keyof LanternOptions][] = [
  ['logger', 'redactor', 'redactor'],
  ['logging', 'redactor', 'redactor'],
  ['logging', 'logger', 'logger'],
  ['logging', 'stream', 'destination'],
  ['outbound', 'redactor', 'redactor'],
  ['outbound', 'logger', 'logger'],
  ['errors', 'redactor', 'redactor'],
  ['telemetry', 'redactor', 'redactor'],
  ['tracing', 'redactor', 'redactor'],
  ['tracing', 'telemetry', 'telemetry'],
];

export function checkLanternOptions(options: LanternOptions): void {
  checkOptions('lantern', options, CHECKS);
  for (const [name, key, instead] of SHARED) {
    if (name === 'telemetry' && isHandle(options.telemetry)) continue;
    refuseShared(name, options[name], key, instead);
  }
}

export function isLogger(value: unknown): value is ReadyLogger {
  return is.withMethods('a logger', 'child').accepts(value);
}

export function isHandle(value: unknown): value is Telemetry {
  return is.withMethods('a handle', 'flush', 'shutdown').accepts(value);
}

/** A section's own options: none for `true`, `false` and `undefined`. */
export function optionsOf<Section extends object>(
  given: Section | boolean | undefined,
): Partial<Section> {
  return typeof given === 'object' ? given : {};
}
