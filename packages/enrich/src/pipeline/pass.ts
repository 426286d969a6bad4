import type { LogFields } from '@koa-lantern/context';
import type { Exchange } from '@koa-lantern/context/internal';
import { is } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { Step } from './plan.js';

type Level = 'debug' | 'warn' | 'error';

/** The part of a pino logger that `enrich` uses. */
export type EnrichLogger = Record<Level, (fields: LogFields, message: string) => void>;

export interface Pipeline {
  readonly steps: readonly Step[];
  /** 1 is the sequential mode. */
  readonly concurrency: number;
  readonly debug: boolean;
  readonly logger: EnrichLogger | undefined;
}

/** One request's way through one pipeline: where its enrichers' fields and lines go. */
export class Pass {
  /** Which step wrote each field. Kept only once steps can end out of order. */
  writers: Map<string, number> | undefined;

  constructor(
    readonly pipeline: Pipeline,
    readonly ctx: Context,
    readonly exchange: Exchange,
  ) {}

  /** Copies `output` to the context. Of two steps that give one field, the later in order wins. */
  write(step: Step, output: unknown): void {
    if (output === undefined || output === null) return;
    if (!is.object.accepts(output)) {
      const kind = Array.isArray(output) ? 'list' : typeof output;
      throw new TypeError(
        `The enricher "${step.name}" returned a ${kind}. Return an object of fields, or nothing.`,
      );
    }
    const context = this.exchange.context as unknown as Record<string, unknown>;
    const { writers } = this;
    for (const key of Object.keys(output)) {
      const value = (output as Record<string, unknown>)[key];
      if (value === undefined || key === '__proto__') continue;
      if (writers !== undefined) {
        if ((writers.get(key) ?? -1) > step.index) continue;
        writers.set(key, step.index);
      }
      context[key] = value;
    }
  }

  log(level: Level, fields: LogFields, message: string): void {
    const { logger } = this.pipeline;
    if (logger === undefined) return this.exchange.log(level, fields, message);
    try {
      logger[level](fields, message);
    } catch (thrown) {
      this.exchange.report(thrown);
    }
  }
}
