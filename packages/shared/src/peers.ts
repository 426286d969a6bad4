// package.json admits any version of a peer that serves an optional part, so that it never blocks
// an install. The part checks the version here, when it is first used.
import { lanternError } from './errors.js';
import installedVersion from './installed-version.cjs';

export interface Peer {
  readonly name: string;
  /** Only `>=`, `<` and `||`, as in `>=0.27.0 <0.30.0 || >=1.0.0`. */
  readonly range: string;
}

const versions = new Map<string, string | undefined>();

/** Throws `LANTERN_UNSUPPORTED_PEER` if the installed version is outside the peer's range. */
export function checkPeer(owner: string, peer: Peer): void {
  const { name, range } = peer;
  if (!versions.has(name)) versions.set(name, installedVersion(name));
  const version = versions.get(name);
  if (version === undefined || satisfies(version, range)) return;
  throw lanternError(
    'LANTERN_UNSUPPORTED_PEER',
    `${owner} needs ${name} ${range}, but ${version} is installed. Run: ${installCommand(peer)}`,
  );
}

/**
 * What a `libraries.cts` gives for an optional peer. A bundler follows a `require` in such a file,
 * and lets it fail only inside a `try`.
 */
export interface Attempt<Module> {
  module?: Module;
  error?: unknown;
}

/** Checks the peer's version and loads it. Throws `LANTERN_MISSING_PEER` if it is not installed. */
export function loadPeer<Module>(owner: string, peer: Peer, load: () => Attempt<Module>): Module {
  checkPeer(owner, peer);
  const attempt = load();
  if (attempt.module !== undefined) return attempt.module;
  if (!isMissing(peer.name, attempt.error)) throw attempt.error;
  throw lanternError(
    'LANTERN_MISSING_PEER',
    `${owner} needs the package ${peer.name}, which is not installed. Run: ${installCommand(peer)}`,
    { cause: attempt.error },
  );
}

/** Whether `require(name)` failed for want of that package, and not of one that it needs. */
export function isMissing(name: string, error: unknown): boolean {
  const { code, message } = Object(error) as NodeJS.ErrnoException;
  // An ES module bundle gives no code. The later lines of the message list the files that asked.
  const isNotFound = code === 'MODULE_NOT_FOUND' || /^Dynamic require of/.test(message);
  return isNotFound && message.split('\n', 1)[0]!.includes(name);
}

export function installCommand(...peers: readonly Peer[]): string {
  return `npm install ${peers.map(({ name, range }) => `${name}@"${range}"`).join(' ')}`;
}

function satisfies(version: string, range: string): boolean {
  return range.split(' || ').some((bounds) =>
    bounds.split(' ').every((bound) => {
      const isBelow = compare(version, bound.replace(/^[<>=]+/, '')) < 0;
      return isBelow === bound.startsWith('<');
    }),
  );
}

/** A pre-release counts as its release. */
function compare(first: string, second: string): number {
  const [a, b] = [first, second].map((each) => each.split(/[.+-]/, 3).map(Number));
  return a![0]! - b![0]! || a![1]! - b![1]! || a![2]! - b![2]!;
}
