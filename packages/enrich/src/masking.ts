import { createRedactor, type Redactor } from '@koa-lantern/redact';
import { forPrograms } from '@koa-lantern/redact/internal';
import { is, type Check } from '@koa-lantern/shared';

export interface EnricherOptions {
  /** Masks secrets before they reach the context. Default: `createRedactor()`. */
  redactor?: Redactor;
}

export const MASKING_CHECKS: Record<keyof EnricherOptions, Check> = {
  redactor: is.withMethods('the result of createRedactor()', 'text', 'value', 'url', 'headers'),
};

let shared: Redactor | undefined;

export function redactorOf(options: EnricherOptions): Redactor {
  return forPrograms(options.redactor ?? (shared ??= createRedactor()));
}
