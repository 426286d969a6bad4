import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NAMES } from '../../scripts/bundle/layout.js';
import { ROOT } from '../support/process.js';

export const read = (file) => readFileSync(join(ROOT, file), 'utf8');

/** Those that users can import. */
export const PACKAGES = NAMES;

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  'examples/README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
  ...PACKAGES.map((name) => `packages/${name}/README.md`),
];

export const isGuide = (page) => page.startsWith('docs/guides/');

/** The fenced blocks of a page, also indented ones, each with its `language`, `code` and `line`. */
export function fencesOf(page) {
  const text = read(page);
  return [...text.matchAll(/^( *)(`{3,}|~{3,})(\w*)[^\n]*\n(.*?)^\1\2$/gms)].map((found) => ({
    language: found[3],
    code: found[4],
    line: text.slice(0, found.index).split('\n').length,
  }));
}
