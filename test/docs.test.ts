import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect } from 'chai';
import { createRedactor } from 'koa-lantern/redact';
import { ruleReference } from '../scripts/rule-reference.js';
import { PAGES, read } from './docs/pages.js';
import { ROOT } from './support/process.js';

/** The rows of the first table under a heading, each as its cells that are code and nothing else. */
function codeCells(file, heading) {
  const section = read(file).split(`\n## ${heading}\n`)[1];
  const rows = /^\|.*?\n\n/ms.exec(section)[0].trim().split('\n').slice(2);
  return rows.map((row) => [...row.matchAll(/(?<=\| )`([^`]+)` +\|/g)].map(([, code]) => code));
}

/** As GitHub makes them of a page's headings. */
const anchorsOf = (file) =>
  [...read(file).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  const redactor = createRedactor();

  it('shows what the redactor gives for each format', () => {
    const rows = codeCells('docs/redaction.md', 'Formats');
    expect(rows).not.to.have.length(0);
    for (const [sent, logged] of rows) expect(redactor.text(sent)).to.equal(logged);
  });

  it('lists as missed only what is missed', () => {
    const examples = codeCells('docs/redaction.md', 'Limits').map((cells) => cells.at(-1));
    expect(examples).not.to.have.length(0);
    expect(examples.map((example) => redactor.text(example))).to.eql(examples);
  });

  it('has the rule reference that the code gives, else run `npm run docs`', async () => {
    expect(read('docs/rules.md')).to.equal(await ruleReference());
  });

  it('lists every page of docs/ and every package in its index, and the rest in the README', () => {
    const INDEX = 'docs/README.md';
    for (const page of PAGES.slice(1)) {
      const list = /^(?:docs|packages)\//.test(page) && page !== INDEX ? INDEX : 'README.md';
      expect(read(list), list).to.include(`](${relative(dirname(list), page)})`);
    }
  });

  it('links only to pages and headings that exist', () => {
    for (const page of PAGES) {
      for (const [link, path, anchor] of read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)) {
        const target = path ? join(dirname(page), path) : page;
        expect(existsSync(join(ROOT, target)), `${page}: ${link}`).to.equal(true);
        if (anchor) expect(anchorsOf(target), `${page}: ${link}`).to.include(anchor);
      }
    }
  });
});
