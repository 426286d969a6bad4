// For the few tests that need more of a library than its oldest supported version has.
import { readFileSync } from 'node:fs';

/** Whether the installed `name` is older than `version`. */
export function isBefore(name, version) {
  // Not by require(), since some packages do not export it.
  const manifest = new URL(`../../node_modules/${name}/package.json`, import.meta.url);
  const installed = JSON.parse(readFileSync(manifest, 'utf8')).version;
  return installed.localeCompare(version, 'en', { numeric: true }) < 0;
}

/** `it`, but skipped on a `name` that is older than `version`. Say why in a comment. */
export const itFrom = (name, version) => (isBefore(name, version) ? it.skip : it);
