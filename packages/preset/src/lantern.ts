import type { PathFilterOptions } from '@koa-lantern/context';
import { contextMiddleware } from '@koa-lantern/context/internal';
import { errorHandler } from '@koa-lantern/errors';
import { httpLogger, logOutbound } from '@koa-lantern/logging';
import type { Redactor } from '@koa-lantern/redact';
import { requestScope } from '@koa-lantern/scope';
import { compileExclusions } from '@koa-lantern/shared';
import type { Middleware } from 'koa';
import type { Logger } from 'pino';
import { compose } from './compose.js';
import { cultureFrom } from './culture-section.js';
import { enrichFrom } from './enrich-section.js';
import { loadOtel, loadOtelOrWarn } from './load-otel.js';
import { checkLanternOptions, isHandle, optionsOf, type LanternOptions } from './options.js';
import { chooseLogger, chooseTelemetry, type Shared } from './prepare.js';
import { chooseRedactor } from './redaction.js';

/** The middleware, with its `logger`, `redactor` and `telemetry`. */
export type Lantern = Middleware &
  Shared & {
    /** Undoes what the `outbound` section has begun. */
    stopOutbound(): void;
  };

/**
 * The common stack as one middleware: tracing, the exchange log, error replies, the request's
 * scope, enrichers and culture, in that order and with one redactor.
 *
 * @example
 * const stack = lantern({ ...loadConfig(), container });
 * app.use(stack);
 * stack.logger.info('listening');
 */
export function lantern(options: LanternOptions = {}): Lantern {
  checkLanternOptions(options);
  compileExclusions('lantern', options);
  const redactor = chooseRedactor(options);
  const logger = chooseLogger(options, redactor);
  const parts = partsOf(options, logger, redactor);

  // Last, so that a bad option above leaves nothing running.
  const stopOutbound = options.outbound
    ? logOutbound({ ...optionsOf(options.outbound), logger, redactor })
    : () => {};
  let telemetry: Shared['telemetry'];
  try {
    telemetry = chooseTelemetry(options, redactor);
    if (options.tracing ?? telemetry) {
      const tracing = withExclusions('tracing', optionsOf(options.tracing), options);
      const otel = telemetry ? loadOtel() : loadOtelOrWarn();
      if (otel) parts.unshift(otel.tracing({ ...tracing, redactor, telemetry }));
    }
  } catch (error) {
    stopOutbound();
    if (!isHandle(options.telemetry)) void telemetry?.shutdown();
    throw error;
  }
  return Object.assign(compose(parts), { logger, redactor, telemetry, stopOutbound });
}

/** A critical enricher's failure is logged and answered, and the enricher can use the scope. */
function partsOf(options: LanternOptions, logger: Logger, redactor: Redactor): Middleware[] {
  const { logging, errors, container, enrich, extraEnrichers = [], culture } = options;
  const parts = [
    logging === false
      ? loggerOnly(logger)
      : httpLogger({ ...withExclusions('logging', optionsOf(logging), options), logger, redactor }),
  ];
  if (errors !== false) parts.push(errorHandler({ ...optionsOf(errors), redactor }));
  if (container) parts.push(requestScope(container));
  if (enrich !== false || extraEnrichers.length > 0) {
    // A file must not be able to turn off a check that the code relies on.
    const section = enrich === false ? { enrichers: [] } : optionsOf(enrich);
    parts.push(enrichFrom(section, extraEnrichers, redactor));
  }
  if (culture) parts.push(cultureFrom(culture));
  return parts;
}

/** Handlers that use `ctx.log` keep working when a file or a variable turns `logging` off. */
function loggerOnly(logger: Logger): Middleware {
  return contextMiddleware('logger', (ctx, next) => {
    ctx.log ??= logger;
    return next();
  });
}

function withExclusions<Section extends PathFilterOptions>(
  name: string,
  section: Section,
  common: PathFilterOptions,
): Section {
  compileExclusions(`lantern, ${name}`, section);
  return {
    ...section,
    excludePaths: [...(common.excludePaths ?? []), ...(section.excludePaths ?? [])],
    excludeExtensions: [...(common.excludeExtensions ?? []), ...(section.excludeExtensions ?? [])],
  };
}
