import type { CacheEntry, DisposableResolverOptions, Disposer } from 'awilix';
import { LightScope } from './light-scope.js';
import type { ScopeFault } from './report.js';

export interface Reporter {
  report(thrown: unknown, fault: ScopeFault): void;
}

/** Runs the scope's disposers and ends it. Makes a promise only if there are any. Never rejects. */
export function disposeScope(scope: LightScope, reporter: Reporter): Promise<void> | undefined {
  for (const entry of scope.cache.values()) {
    if (disposerOf(entry) !== undefined) return runDisposers(scope, reporter);
  }
  LightScope.end(scope);
  return undefined;
}

/** One at a time and newest first, so that a disposer can still use its service's dependencies. */
async function runDisposers(scope: LightScope, reporter: Reporter): Promise<void> {
  const disposed = new Set<CacheEntry>();
  for (;;) {
    // Looked up anew each time, because a disposer may resolve a service that has one too.
    const next = [...scope.cache].findLast(
      ([, entry]) => disposerOf(entry) !== undefined && !disposed.has(entry),
    );
    if (next === undefined) return LightScope.end(scope);
    const [name, entry] = next;
    disposed.add(entry);
    try {
      await disposerOf(entry)?.call(entry.resolver, entry.value);
    } catch (thrown) {
      reporter.report(thrown, { source: 'disposer', name: String(name) });
    }
  }
}

function disposerOf(entry: CacheEntry): Disposer<unknown> | undefined {
  return (entry.resolver as DisposableResolverOptions<unknown>).dispose;
}
