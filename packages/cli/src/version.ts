import { readFileSync } from 'node:fs';

/** This file stays at the top of `src`, where the path also holds for the flat bundle. */
export function version(): string {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
