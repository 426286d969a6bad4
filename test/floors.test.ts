import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ESLint } from 'eslint';
import { read } from './docs/pages.js';
import { ROOT } from './support/process.js';

describe('the linter holds the floors', function () {
  this.timeout(60_000);
  const eslint = new ESLint({
    cwd: ROOT,
    ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-imports',
    overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
  });

  const IMPORTS = [
    ['logging', '@koa-lantern/redact', true],
    ['logging', '@koa-lantern/context/internal', true],
    ['logging', '@koa-lantern/enrich', false],
    ['context', '@koa-lantern/logging', false],
    ['context', '@koa-lantern/request', false],
    ['request', '@koa-lantern/logging/internal', false],
    ['shared', '@koa-lantern/redact/internal', false],
    ['logging', 'koa-lantern/redact', false],
    ['logging', '../../redact/src/index.js', false],
    ['redact', 'koa', false],
  ];
  for (const [name, source, allowed] of IMPORTS) {
    it(`${allowed ? 'lets' : 'forbids'} ${name} import ${source}`, async () => {
      const filePath = `packages/${name}/src/index.ts`;
      const [{ messages }] = await eslint.lintText(`import '${source}';\n`, { filePath });
      expect(messages.map(({ ruleId }) => ruleId)).to.eql(allowed ? [] : ['no-restricted-imports']);
    });
  }
});

// knip takes all that a package exports for public, and so for used.
describe('what a package exports for the others', () => {
  const sources = readdirSync(join(ROOT, 'packages'))
    .map((name) => `packages/${name}/src`)
    .concat('scripts')
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((file) => `${folder}/${file}`),
    )
    .filter((file) => /\.(?:ts|js)$/.test(file));
  const entries = sources.filter((file) =>
    /src\/internal\.ts$|(?:shared|request)\/src\/index/.test(file),
  );
  const namesIn = (text, from) =>
    [...text.matchAll(RegExp(`\\{([^}]*)\\} from '${from}'`, 'g'))].flatMap(([, list]) =>
      list.match(/\b(?!type\b)\w+/g),
    );
  // The declarations of other packages name it, although their source does not.
  const INFERRED = ['Slot'];

  for (const entry of entries) {
    it(`is all used: ${entry}`, () => {
      const specifier = entry.replace(
        /^packages(.\w+).src(.*?)(?:.index)?\.ts$/,
        '@koa-lantern$1$2',
      );
      const used = namesIn(sources.map(read).join(), specifier).concat(INFERRED);
      expect(used).to.include.members(namesIn(read(entry), "[^']+"));
    });
  }
});
