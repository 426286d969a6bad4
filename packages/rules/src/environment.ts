import { setupError } from './faults.js';
import type { NetworkOptions } from './network/options.js';

/** What a rule may know beside the value. */
export interface RuleEnvironment {
  /** A BCP 47 tag. */
  readonly culture: string;
  /** An IANA name. */
  readonly timeZone: string;
  /** Aborted when the result is no longer wanted. */
  readonly signal: AbortSignal;
  readonly network: NetworkOptions;
  now(): Date;
  /** Throws `LANTERN_NO_PROVIDER` if there is none of this name. */
  provider(name: string): unknown;
}

/** A function gets the value. Where a rule wants a list, the list itself will do. */
export type RuleProvider =
  ((value: never, environment: RuleEnvironment) => unknown) | Iterable<unknown>;

export interface EnvironmentOptions {
  /** Default: `'en'`. */
  culture?: string;
  /** Decides which day is today. Default: `'UTC'`. */
  timeZone?: string;
  /** The clock. Default: the system's. */
  now?: () => Date;
  providers?: Readonly<Record<string, RuleProvider>>;
  network?: NetworkOptions;
  signal?: AbortSignal;
}

export function createEnvironment(
  options: EnvironmentOptions,
  findProvider?: (name: string) => unknown,
): RuleEnvironment {
  const { culture = 'en', timeZone = 'UTC', providers = {}, network = {} } = options;
  let { signal } = options;
  return {
    culture,
    timeZone,
    network,
    get signal() {
      return (signal ??= new AbortController().signal);
    },
    now: options.now ?? (() => new Date()),
    provider(name) {
      const found = findProvider?.(name) ?? (Object.hasOwn(providers, name) && providers[name]);
      if (found) return found;
      throw setupError(
        'LANTERN_NO_PROVIDER',
        `There is no provider "${name}". Add it to the "providers" option, or register it in the ` +
          'awilix container and mount requestScope(container) first.',
      );
    },
  };
}

/** What the provider says of `value`. */
export async function ask(
  environment: RuleEnvironment,
  name: string,
  value: unknown,
): Promise<unknown> {
  const provider = environment.provider(name);
  return typeof provider === 'function' ? await provider(value, environment) : provider;
}

/** Asks a provider that answers yes or no. Any other answer is a fault, and never a pass. */
export async function askWhether(
  environment: RuleEnvironment,
  name: string,
  value: unknown,
): Promise<boolean> {
  const answer = await ask(environment, name, value);
  if (typeof answer === 'boolean') return answer;
  throw badAnswer(name, 'be a function that gives true or false');
}

/** Asks a provider that is, or gives, a list or a Set. */
export async function askList(
  environment: RuleEnvironment,
  name: string,
  value: unknown,
): Promise<readonly unknown[] | ReadonlySet<unknown>> {
  const answer = await ask(environment, name, value);
  if (Array.isArray(answer) || answer instanceof Set) return answer as unknown[] | Set<unknown>;
  throw badAnswer(name, 'be a list or a Set, or a function that gives one');
}

export function badAnswer(name: string, expected: string): Error {
  return setupError('LANTERN_BAD_PROVIDER', `The provider "${name}" must ${expected}.`);
}
