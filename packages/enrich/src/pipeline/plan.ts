import { checkOptions, is, optionError, type Check } from '@koa-lantern/shared';
import type { Enricher, ResilienceOptions } from '../enricher.js';
import { DEFAULT_PRIORITY, PRIORITIES } from '../priorities.js';

/** An enricher with its defaults filled in. All have one shape, which keeps the hot loop fast. */
export interface Step extends Readonly<Required<ResilienceOptions>> {
  readonly name: string;
  /** Its place in the order. */
  readonly index: number;
  readonly claim: symbol;
  readonly needs: readonly string[];
  readonly critical: boolean;
  readonly status: number | undefined;
  readonly when: Enricher['when'];
  readonly enrich: Enricher['enrich'];
}

// Node fires a longer timer at once.
const MAX_TIMER_MS = 2 ** 31 - 1;

export const RESILIENCE_CHECKS: Record<keyof ResilienceOptions, Check> = {
  timeoutMs: is.integer(1, MAX_TIMER_MS),
  maxAttempts: is.integer(1, 100),
  retryDelayMs: is.integer(0, MAX_TIMER_MS),
  maxRetryDelayMs: is.integer(0, MAX_TIMER_MS),
};

const ENRICHER_CHECKS: Record<keyof Enricher, Check> = {
  name: is.text,
  priority: is.check('a finite number', Number.isFinite),
  needs: is.listOf(is.text),
  critical: is.boolean,
  status: is.integer(400, 599),
  when: is.function,
  enrich: is.function,
  ...RESILIENCE_CHECKS,
};

/** Checks the enrichers and puts them in running order. */
export function plan(enrichers: readonly Enricher[], resilience: ResilienceOptions): Step[] {
  const {
    timeoutMs = 5000,
    maxAttempts = 1,
    retryDelayMs = 100,
    maxRetryDelayMs = 2000,
  } = resilience;
  return inOrder(byName(enrichers)).map((enricher, index) => ({
    name: enricher.name,
    index,
    claim: Symbol.for(`koa-lantern.enricher.${enricher.name}`),
    needs: [...(enricher.needs ?? [])],
    critical: enricher.critical ?? false,
    status: enricher.status,
    when: enricher.when?.bind(enricher),
    enrich: enricher.enrich.bind(enricher),
    timeoutMs: enricher.timeoutMs ?? timeoutMs,
    maxAttempts: enricher.maxAttempts ?? maxAttempts,
    retryDelayMs: enricher.retryDelayMs ?? retryDelayMs,
    maxRetryDelayMs: enricher.maxRetryDelayMs ?? maxRetryDelayMs,
  }));
}

function byName(enrichers: readonly Enricher[]): Map<string, Enricher> {
  const named = new Map<string, Enricher>();
  for (const [index, enricher] of enrichers.entries()) {
    checkEnricher(enricher, `enrichers[${index}]`);
    // Only a built-in may be replaced: a clash of two custom names would silently drop a check.
    if (named.has(enricher.name) && !Object.hasOwn(PRIORITIES, enricher.name)) {
      throw optionError(`enrich: "enrichers" has two named "${enricher.name}". Rename one.`);
    }
    named.set(enricher.name, enricher);
  }
  return named;
}

function checkEnricher(enricher: Enricher, place: string): void {
  const given: unknown = enricher;
  if (typeof given === 'function') {
    throw optionError(
      `enrich: "${place}" is a function. If it is a factory, call it: ${given.name || 'factory'}(). ` +
        'Otherwise wrap it: { name, enrich }.',
    );
  }
  if (Array.isArray(given)) {
    throw optionError(`enrich: "${place}" is a list. Spread it: [...allEnrichers(), yours].`);
  }
  if (!is.object.accepts(given) || enricher.name === undefined || enricher.enrich === undefined) {
    throw optionError(`enrich: "${place}" must be an object with a "name" and an "enrich" method.`);
  }
  // An instance of a class may have fields of its own. In a literal, a stray key is a typo.
  const members =
    Object.getPrototypeOf(enricher) === Object.prototype
      ? enricher
      : Object.fromEntries(
          Object.keys(ENRICHER_CHECKS).map((key) => [key, Reflect.get(enricher, key)]),
        );
  checkOptions<Partial<Enricher>>(`enrich, ${place}`, members, ENRICHER_CHECKS);
}

/** By priority, except that an enricher waits for those it needs. */
function inOrder(named: Map<string, Enricher>): Enricher[] {
  const waiting = [...named.values()].sort(
    (a, b) => (a.priority ?? DEFAULT_PRIORITY) - (b.priority ?? DEFAULT_PRIORITY),
  );
  for (const { name, needs } of waiting) {
    const missing = needs?.find((need) => !named.has(need));
    if (missing !== undefined) {
      throw optionError(
        `enrich: "${name}" needs "${missing}", which is not in "enrichers". Add it there; ` +
          'if an earlier enrich() has run it, it will not run again.',
      );
    }
  }

  const ordered = new Map<string, Enricher>();
  while (waiting.length > 0) {
    const ready = waiting.find(({ needs = [] }) => needs.every((need) => ordered.has(need)));
    if (ready === undefined) {
      const names = waiting.map(({ name }) => `"${name}"`).join(', ');
      throw optionError(`enrich: there is a cycle in the "needs" of ${names}. Remove one need.`);
    }
    waiting.splice(waiting.indexOf(ready), 1);
    ordered.set(ready.name, ready);
  }
  return [...ordered.values()];
}
