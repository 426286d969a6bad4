import { currentContext } from '@koa-lantern/context';
import { createSlot, SCOPE_SLOT } from '@koa-lantern/context/internal';
import type { RuleEnvironment } from '@koa-lantern/rules';
import { createEnvironment } from '@koa-lantern/rules/internal';
import type { Settings } from './options.js';

/** What we need of an awilix container. */
export interface ProviderContainer {
  hasRegistration(name: string): boolean;
  resolve(name: string): unknown;
}

/** What differs from one validation to the next. */
export interface ValidationContext {
  /** Default: the ambient context's, else `'en'`. */
  culture?: string;
  /** Default: the ambient context's, else `'UTC'`. */
  timeZone?: string;
  /** Has the providers, before the `providers` option. Default: the ambient awilix scope. */
  container?: ProviderContainer;
}

const ambientLease = createSlot<{ scope: ProviderContainer }>(SCOPE_SLOT);

/** The environment of one validation, made on first use: most schemas never ask for it. */
export class Surroundings {
  #environment: RuleEnvironment | undefined;

  constructor(
    readonly settings: Settings,
    private readonly context: () => ValidationContext,
  ) {}

  get environment(): RuleEnvironment {
    return (this.#environment ??= this.environmentWith(undefined));
  }

  environmentWith(signal: AbortSignal | undefined): RuleEnvironment {
    const given = this.context();
    const context = currentContext();
    const options = {
      ...this.settings.environment,
      culture: given.culture ?? context?.culture,
      timeZone: given.timeZone ?? context?.timeZone,
      signal,
    };
    return createEnvironment(options, (name) => this.#containerWith(name)?.resolve(name));
  }

  /** Throws for a provider that is missing, whether or not this input needs it. */
  requireProviders(names: readonly string[]): void {
    for (const name of names) if (!this.#containerWith(name)) this.environment.provider(name);
  }

  #containerWith(name: string): ProviderContainer | undefined {
    const container = this.context().container ?? ambientLease.get()?.scope;
    return container?.hasRegistration(name) ? container : undefined;
  }
}
