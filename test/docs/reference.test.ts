import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { ROOT } from '../support/process.js';
import { PACKAGES, read } from './pages.js';

/** Pages that hold some of a package's options. Its README must link to them. */
const MORE = { logging: 'docs/migration.md', sql: 'docs/queries.md' };

/** The words in a page's inline code. An example does not count as a description. */
const codeWords = (page) =>
  [
    ...read(page)
      .replace(/^```.*?^```$/gms, '')
      .matchAll(/`([^`]+)`/g),
  ].flatMap(([, code]) => code.match(/\w+/g) ?? []);

describe('the reference', function () {
  this.timeout(300_000);
  const entryOf = (name) => join(ROOT, `packages/${name}/dist/index.d.ts`);
  let program;
  before(() => {
    program = ts.createProgram(PACKAGES.map(entryOf), {
      module: ts.ModuleKind.NodeNext,
      types: [],
    });
  });

  /** The members of a package's exported option types, without those of other libraries. */
  function optionsOf(name) {
    const checker = program.getTypeChecker();
    const isOurs = ({ declarations }) =>
      declarations?.some((each) => !each.getSourceFile().fileName.includes('/node_modules/'));
    const membersOf = (type) =>
      type
        .getProperties()
        .filter(isOurs)
        .flatMap((member) => {
          const inner = checker.getNonNullableType(checker.getTypeOfSymbol(member));
          return [member.name, ...(member.name === 'limits' ? membersOf(inner) : [])];
        });
    return checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entryOf(name))))
      .filter((symbol) => /(?:Options|Settings|Override|JobFilter)$/.test(symbol.name))
      .flatMap((symbol) => membersOf(checker.getDeclaredTypeOfSymbol(symbol)));
  }

  for (const name of PACKAGES) {
    it(`names every option of ${name}`, () => {
      const readme = `packages/${name}/README.md`;
      if (MORE[name]) expect(read(readme)).to.include(`](../../${MORE[name]}`);
      const words = [readme, MORE[name] ?? []].flat().flatMap(codeWords);
      const options = optionsOf(name);
      expect(options).not.to.have.length(0);
      expect(options.filter((option) => !words.includes(option)).join()).to.equal('');
    });
  }

  it('lists the error codes of the source, and no others', () => {
    const codes = readdirSync(join(ROOT, 'packages')).flatMap((name) =>
      readdirSync(join(ROOT, `packages/${name}/src`), { recursive: true })
        .filter((file) => file.endsWith('.ts'))
        .flatMap(
          (file) => read(`packages/${name}/src/${file}`).match(/(?<=')LANTERN_\w+(?=')/g) ?? [],
        ),
    );
    const listed = read('docs/error-codes.md').match(/(?<=^\| `)LANTERN_\w+/gm);
    // LANTERN_ENV is a variable.
    expect([...listed, 'LANTERN_ENV'].sort()).to.eql([...new Set(codes)].sort());
  });
});
