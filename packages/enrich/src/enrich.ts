import type { PathFilterOptions } from '@koa-lantern/context';
import { contextMiddleware } from '@koa-lantern/context/internal';
import { checkOptions, compileExclusions, is, optionError } from '@koa-lantern/shared';
import type { Middleware } from 'koa';
import { defaultEnrichers } from './enricher-sets.js';
import type { Enricher, ResilienceOptions } from './enricher.js';
import { Pass, type EnrichLogger, type Pipeline } from './pipeline/pass.js';
import { plan, RESILIENCE_CHECKS } from './pipeline/plan.js';
import { runPipeline } from './pipeline/schedule.js';

export interface PipelineOptions {
  /** Default: `'sequential'`. */
  mode?: 'sequential' | 'parallel';
  /** How many enrichers of one request run at a time in parallel mode. Default: all. */
  maxConcurrency?: number;
  /** Writes a debug line for each enricher and each retry. Default: false. */
  debug?: boolean;
}

export interface EnrichOptions extends PathFilterOptions {
  /** The whole list. A later built-in replaces an earlier one. Default: `defaultEnrichers()`. */
  enrichers?: readonly Enricher[];
  pipeline?: PipelineOptions;
  resilience?: ResilienceOptions;
  /** Where failures and debug lines go. Default: `ctx.log`, or else `app.on('error')`. */
  logger?: EnrichLogger;
}

/**
 * Fills the request's context: by default with its time, ids, URL and the client's address.
 *
 * @example
 * app.use(enrich({ enrichers: [...allEnrichers(), clientIp({ trustProxy: 1 }), tenant] }));
 */
export function enrich(options: EnrichOptions = {}): Middleware {
  const pipeline = compile(options);
  const isExcluded = compileExclusions('enrich', options);

  return contextMiddleware('enrich', (ctx, next, exchange) => {
    if (isExcluded(ctx)) return next();
    const pending = runPipeline(new Pass(pipeline, ctx, exchange));
    return pending === undefined ? next() : pending.then(next);
  });
}

function compile(options: EnrichOptions): Pipeline {
  checkOptions('enrich', options, {
    enrichers: is.check('a list of enrichers, such as allEnrichers()', Array.isArray),
    pipeline: is.object,
    resilience: is.object,
    logger: is.withMethods('a logger with debug, warn and error methods', 'debug', 'warn', 'error'),
    excludePaths: is.anything,
    excludeExtensions: is.anything,
  });
  const { enrichers = defaultEnrichers(), pipeline = {}, resilience = {}, logger } = options;
  checkOptions('enrich, resilience', resilience, RESILIENCE_CHECKS);
  checkOptions('enrich, pipeline', pipeline, {
    mode: is.oneOf('sequential', 'parallel'),
    maxConcurrency: is.integer(1),
    debug: is.boolean,
  });

  const { mode, maxConcurrency, debug = false } = pipeline;
  if (maxConcurrency !== undefined && mode === undefined) {
    throw optionError(
      `enrich, pipeline: "maxConcurrency" has no effect alone. Add mode: 'parallel'.`,
    );
  }
  const concurrency = mode === 'parallel' ? (maxConcurrency ?? Infinity) : 1;
  return { steps: plan(enrichers, resilience), concurrency, debug, logger };
}
