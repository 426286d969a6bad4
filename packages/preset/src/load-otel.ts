import { createRequire } from 'node:module';
import { lanternError } from '@koa-lantern/context/internal';
import type { Telemetry, TelemetrySettings, TracingOptions } from '@koa-lantern/otel/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { Middleware } from 'koa';

/** Spelled out, because the package's own declarations need OpenTelemetry's. */
interface Otel {
  startTelemetry(settings: TelemetrySettings & { redactor: Redactor }): Telemetry;
  tracing(options: TracingOptions): Middleware;
}

const require = createRequire(import.meta.url);

/** Loads OpenTelemetry on demand. `import()` would make `lantern` asynchronous for everyone. */
export function loadOtel(): Otel {
  try {
    return require('@koa-lantern/otel') as Otel;
  } catch (cause) {
    const reason = reasonOf(cause as NodeJS.ErrnoException);
    if (reason === undefined) throw cause;
    throw lanternError('LANTERN_MISSING_PEER', `lantern: "telemetry" ${reason}`, {
      cause,
    });
  }
}

function reasonOf({ code = '', message }: NodeJS.ErrnoException): string | undefined {
  if (code.startsWith('ERR_REQUIRE_')) {
    return (
      `needs require() of ES modules, which failed on Node ${process.version}. Use Node 20.19, ` +
      '22.12 or later, without --no-experimental-require-module. Or leave "telemetry" out, and ' +
      "use startTelemetry() and tracing() of 'koa-lantern/otel'."
    );
  }
  const missing = code.endsWith('MODULE_NOT_FOUND') && /@opentelemetry\/[\w-]+/.exec(message);
  if (!missing) return undefined;
  return (
    `needs the OpenTelemetry packages, and ${missing[0]} is not installed. Install them: ` +
    `npm install ${peersOfOtel().join(' ')}`
  );
}

function peersOfOtel(): string[] {
  const beside = createRequire(require.resolve('@koa-lantern/otel'));
  const manifest = beside('../package.json') as { peerDependencies: Record<string, string> };
  return Object.entries(manifest.peerDependencies)
    .filter(([name]) => name.startsWith('@opentelemetry/'))
    .map(([name, range]) => `"${name}@${range.split(' || ')[0]}"`);
}
