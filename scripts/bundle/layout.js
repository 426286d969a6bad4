import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const PACKAGES = join(ROOT, 'packages');
export const DIST = join(ROOT, 'dist');

export const read = (...path) => readFileSync(join(...path), 'utf8');
const manifest = JSON.parse(read(ROOT, 'package.json'));

/** The workspaces that koa-lantern exports. */
export const NAMES = Object.values(manifest.exports)
  .filter((target) => target.import)
  .map((target) => posix.basename(target.import, '.js'));

const packageOf = (specifier) => /^(?:@[^/]+\/)?[^/]+/.exec(specifier)[0];

/** Whether an app that has koa-lantern can load this. */
export function isInstalled(specifier) {
  const name = packageOf(specifier);
  return isBuiltin(specifier) || name in manifest.dependencies || name in manifest.peerDependencies;
}

/** `@koa-lantern/context/internal` is `context` and `internal`. Other packages give nothing. */
export function workspaceOf(specifier) {
  const [, name, entry = 'index'] = /^@koa-lantern\/(\w+)(?:\/([\w-]+))?$/.exec(specifier) ?? [];
  return name && { name, entry };
}

/** The specifier by which one file of dist/ imports another. */
export function relativeTo(importer, file) {
  return posix.relative(posix.dirname(importer), file).replace(/^(?!\.)/, './');
}
