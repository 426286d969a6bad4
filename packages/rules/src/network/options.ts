import { inspect } from 'node:util';
import { setupError } from '../faults.js';
import { takesRange } from './range.js';

/** For the rules that reach the network: `ip.reverseDns` and `url.accessible`. */
export interface NetworkOptions {
  /** The limit for one check, with all its lookups and redirects. Default: 3000. */
  timeoutMs?: number;
  /**
   * Answers DNS queries, as a `Resolver` of `node:dns/promises` does. Default: that module, which
   * asks the system's name servers and does not read the hosts file.
   */
  resolver?: {
    resolve4(hostname: string): Promise<readonly string[]>;
    resolve6(hostname: string): Promise<readonly string[]>;
    /** Gets a name such as `1.2.0.192.in-addr.arpa`. */
    resolvePtr(name: string): Promise<readonly string[]>;
  };
  /**
   * The non-public addresses that `url.accessible` may connect to, on any port. Default: none.
   *
   * @example ['10.1.2.3', '10.20.0.0/16']
   */
  allow?: readonly string[];
}

const NAMES = ['timeoutMs', 'resolver', 'allow'];
const RESOLVER_METHODS = ['resolve4', 'resolve6', 'resolvePtr'] as const;
/** A timer that is set for longer fires at once. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** Throws `LANTERN_INVALID_OPTION` unless the option `network` can be used. */
export function checkNetworkOptions(options: NetworkOptions = {}): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalid('network', 'an object such as { timeoutMs: 3000 }', options);
  }
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown !== undefined) {
    throw setupError(
      'LANTERN_INVALID_OPTION',
      `There is no option "network.${unknown}". Use one of: ${NAMES.join(', ')}.`,
    );
  }
  const { timeoutMs, resolver, allow = [] } = options;
  if (timeoutMs !== undefined && !isTimeout(timeoutMs)) {
    const expected = `a whole number of milliseconds from 1 to ${LONGEST_TIMEOUT_MS}`;
    throw invalid('network.timeoutMs', expected, timeoutMs);
  }
  if (resolver !== undefined && !isResolver(resolver)) {
    const methods = RESOLVER_METHODS.join(', ');
    const expected = `a Resolver of node:dns/promises, or an object with the methods ${methods}`;
    throw invalid('network.resolver', expected, resolver);
  }
  if (!Array.isArray(allow)) {
    throw invalid('network.allow', 'a list such as ["10.20.0.0/16"]', allow);
  }
  const index = allow.findIndex((entry) => !takesRange.accepts(entry));
  if (index >= 0) throw invalid(`network.allow[${index}]`, takesRange.expected, allow[index]);
}

function isTimeout(timeoutMs: number): boolean {
  return Number.isInteger(timeoutMs) && timeoutMs >= 1 && timeoutMs <= LONGEST_TIMEOUT_MS;
}

function isResolver(resolver: NetworkOptions['resolver']): boolean {
  return RESOLVER_METHODS.every((method) => typeof resolver?.[method] === 'function');
}

function invalid(name: string, expected: string, given: unknown): Error {
  const shown = inspect(given, { breakLength: Infinity, maxStringLength: 80, depth: 0 });
  return setupError(
    'LANTERN_INVALID_OPTION',
    `The option "${name}" must be ${expected}, but is ${shown}.`,
  );
}
