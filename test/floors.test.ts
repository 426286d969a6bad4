import { expect } from 'chai';
import { ESLint } from 'eslint';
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
    ['context', '@koa-lantern/redact/internal', false],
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
