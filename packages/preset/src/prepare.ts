import { createLogger } from '@koa-lantern/logging';
import type { Telemetry } from '@koa-lantern/otel/internal';
import type { Redactor } from '@koa-lantern/redact';
import { optionError } from '@koa-lantern/shared';
import type { Logger } from 'pino';
import { loadOtel } from './load-otel.js';
import {
  checkLanternOptions,
  isHandle,
  isLogger,
  optionsOf,
  type LanternOptions,
} from './options.js';
import { chooseRedactor } from './redaction.js';

/** What all parts of a stack share. */
export interface Shared {
  readonly logger: Logger;
  readonly redactor: Redactor;
  readonly telemetry: Telemetry | undefined;
}

export interface PreparedLantern
  extends Shared, Omit<LanternOptions, keyof Shared | 'redaction' | 'destination'> {}

/**
 * Makes the logger, the redactor and the telemetry of `options`, and gives the options back with
 * these in them. Use it to log before mounting, or to share them between apps.
 *
 * @example
 * const shared = prepareLantern(loadConfig());
 * app.use(lantern({ ...shared, logger: shared.logger.child({ app: 'admin' }) }));
 */
export function prepareLantern(options: LanternOptions = {}): PreparedLantern {
  checkLanternOptions(options);
  const redactor = chooseRedactor(options);
  const logger = chooseLogger(options, redactor);
  const prepared = { ...options, logger, redactor, telemetry: chooseTelemetry(options, redactor) };
  delete prepared.redaction;
  delete prepared.destination;
  return prepared;
}

export function chooseLogger({ logger, destination }: LanternOptions, redactor: Redactor): Logger {
  if (logger === false) return createLogger({ level: 'silent', redactor });
  if (!isLogger(logger)) {
    return createLogger<string>(
      { ...optionsOf(logger), redactor },
      destination,
    ) as unknown as Logger;
  }
  if (destination === undefined) return logger as Logger;
  throw optionError(
    'lantern: "destination" has no effect beside a ready-made "logger". Remove one of the two.',
  );
}

export function chooseTelemetry(
  { telemetry }: LanternOptions,
  redactor: Redactor,
): Telemetry | undefined {
  if (!telemetry) return undefined;
  if (isHandle(telemetry)) return telemetry;
  return loadOtel().startTelemetry({ ...optionsOf(telemetry), redactor });
}
