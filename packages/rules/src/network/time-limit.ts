import type { RuleEnvironment } from '../environment.js';

const DEFAULT_TIMEOUT_MS = 3000;

/**
 * What `work` gives, or `undefined` once `network.timeoutMs` has passed. If the environment's signal
 * aborts, it throws the reason. It waits for `work` in neither case, but aborts the signal it gave.
 */
export async function inTime<Result>(
  environment: RuleEnvironment,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result | undefined> {
  environment.signal.throwIfAborted();
  const { timeoutMs = DEFAULT_TIMEOUT_MS } = environment.network;
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), timeoutMs);
  // Many checks share the environment's signal, and Node warns of more than ten listeners on one.
  const signal = AbortSignal.any([environment.signal, limit.signal]);
  const stopped = new Promise<undefined>((resolve) => {
    signal.addEventListener('abort', () => resolve(undefined), { once: true });
  });
  try {
    const result = await Promise.race([stopped, work(signal)]);
    environment.signal.throwIfAborted();
    return result;
  } finally {
    clearTimeout(timer);
    limit.abort();
  }
}
