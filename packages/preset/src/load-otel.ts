import type { Telemetry, TelemetrySettings, TracingOptions } from '@koa-lantern/otel/internal';
import type { Redactor } from '@koa-lantern/redact';
import { lanternError } from '@koa-lantern/shared';
import type { Middleware } from 'koa';
import libraries from './libraries.cjs';

/** Spelled out, because the package's own declarations need OpenTelemetry's. */
interface Otel {
  startTelemetry(settings: TelemetrySettings & { redactor: Redactor }): Telemetry;
  tracing(options: TracingOptions): Middleware;
}

/** Kept, since in a bundle a module that has failed once may be given half made the next time. */
let attempt: ReturnType<typeof libraries.otel> | undefined;

/** The package itself says which of its peers is missing or too old, and what to install. */
export function loadOtel(): Otel {
  attempt ??= libraries.otel();
  if ('module' in attempt) return attempt.module as Otel;
  const cause = attempt.error as NodeJS.ErrnoException;
  if (!cause.code?.startsWith('ERR_REQUIRE_')) throw cause;
  throw lanternError(
    'LANTERN_MISSING_PEER',
    `lantern: "telemetry" needs require() of ES modules, which failed on Node ${process.version}. ` +
      'Use Node 20.19, 22.12 or later, without --no-experimental-require-module. Or leave ' +
      `"telemetry" out, and use startTelemetry() and tracing() of 'koa-lantern/otel'.`,
    { cause },
  );
}

/** For `tracing` alone. One configuration file may also serve where OpenTelemetry is not installed. */
export function loadOtelOrWarn(): Otel | undefined {
  try {
    return loadOtel();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!/^LANTERN_\w+_PEER$/.test(code)) throw error;
    process.emitWarning(`lantern: "tracing" stays off. ${message}`, { code: 'LANTERN_TELEMETRY' });
    return undefined;
  }
}
