import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/process.js';
import { fencesOf, isGuide, PAGES, read } from './pages.js';

/** Inside the repository, so that `koa-lantern/…` leads to the built packages. */
const FOLDER = join(ROOT, 'test/docs/dist');
const PRELUDE = readdirSync(join(ROOT, 'test/docs/prelude'));
const CODE = /^(?:[cm]?[jt]s|javascript|typescript)$/i;

const OPTIONS = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
  verbatimModuleSyntax: true,
  skipLibCheck: true,
};

/** All code of the manual. A block's `key` is its page and its number there: `README.md 2`. */
export const BLOCKS = PAGES.flatMap((page) =>
  fencesOf(page)
    // A command may stand between a block and its output.
    .filter(({ language }) => language !== 'sh')
    .map((fence, index, fences) => ({ ...fence, next: fences[index + 1] }))
    .filter(({ language }) => CODE.test(language))
    .map((block, index) => {
      const key = `${page} ${index + 1}`;
      return { ...block, page, key, file: join(FOLDER, key.replace(/\W/g, '-')) };
    }),
);

function nodesOf(node) {
  const all = [node];
  node.forEachChild((child) => void all.push(...nodesOf(child)));
  return all;
}

/** The names that a text uses, and those that it declares or imports at its top level. */
function namesOf(code) {
  const source = ts.createSourceFile('block.ts', code, OPTIONS.target, true);
  const identifiers = nodesOf(source).filter(ts.isIdentifier);
  const isName = (node) => node.parent.name === node;
  const used = identifiers.filter(
    (node) => !isName(node) || ts.isShorthandPropertyAssignment(node.parent),
  );
  const declared = (statements) =>
    statements.flatMap((statement) => {
      if (ts.isModuleDeclaration(statement)) return [];
      if (!ts.isVariableStatement(statement)) {
        const named = ts.isImportDeclaration(statement) ? nodesOf(statement) : [statement];
        return named.flatMap((node) => node.name?.text ?? []);
      }
      return statement.declarationList.declarations
        .flatMap(({ name }) => nodesOf(name))
        .filter((node) => ts.isIdentifier(node) && isName(node))
        .map((node) => node.text);
    });
  const isExported = (node) => ts.getModifiers(node)?.[0]?.kind === ts.SyntaxKind.ExportKeyword;
  return {
    used: used.map((node) => node.text),
    declared: declared(source.statements),
    variables: declared(source.statements.filter(ts.isVariableStatement)),
    exported: declared(source.statements.filter(isExported)),
    interfaces: declared(source.statements.filter(ts.isInterfaceDeclaration)),
  };
}

/** The block, then the imports of its free names, and its variables for the trial. Lines keep their numbers. */
function moduleOf(code, prelude) {
  const { used, declared, variables, exported: own } = namesOf(code);
  const imports = prelude.flatMap(({ file, exported, interfaces }) =>
    exported
      .filter((name) => used.includes(name) && !declared.includes(name))
      .map((name) => {
        const kind = interfaces.includes(name) ? 'import type' : 'import';
        return `${kind} { ${name} } from './${file.replace(/ts$/, 'js')}';`;
      }),
  );
  const rest = variables.filter((name) => !own.includes(name));
  return `${code}${imports.join('\n')}\nexport { ${rest.join(', ')} };\n`;
}

/** A name or a call of the type `any` would pass whatever is done with it. */
function untyped(source, checker) {
  const isChecked = (node) =>
    (ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node)
      ? ts.isIdentifier(node.name)
      : ts.isCallExpression(node) &&
        !ts.isExpressionStatement(node.parent) &&
        !ts.isAsExpression(node.parent)) &&
    checker.getTypeAtLocation(node).flags & ts.TypeFlags.Any;
  return nodesOf(source)
    .filter(isChecked)
    .map((node) => ({
      file: source,
      start: node.getStart(),
      messageText: `${node.getText()} has the type any.`,
    }));
}

/** Compiles all blocks as one program, and gives the faults, each with its page and line. */
export function compileBlocks() {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  const prelude = PRELUDE.map((file) => {
    const code = read(`test/docs/prelude/${file}`);
    writeFileSync(join(FOLDER, file), code);
    return { file, ...namesOf(code) };
  });
  // Readers paste a guide's block and run it, so it must declare every name that it uses.
  const sourceOf = ({ page, code }) => moduleOf(code, isGuide(page) ? [] : prelude);
  for (const block of BLOCKS) writeFileSync(`${block.file}.ts`, sourceOf(block));

  const files = readdirSync(FOLDER).map((name) => join(FOLDER, name));
  const program = ts.createProgram(files, OPTIONS);
  const faults = [
    ...ts.getPreEmitDiagnostics(program),
    ...files.flatMap((file) => untyped(program.getSourceFile(file), program.getTypeChecker())),
  ];
  program.emit();
  // JavaScript runs as it is written, so that a type annotation in it fails.
  for (const block of BLOCKS) {
    if (/^j|js$/i.test(block.language)) writeFileSync(`${block.file}.js`, sourceOf(block));
  }

  return faults.map(({ file, start, messageText }) => {
    const block = BLOCKS.find((each) => `${each.file}.ts` === file?.fileName);
    const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1 + (block?.line ?? 0);
    const message = ts.flattenDiagnosticMessageText(messageText, '\n');
    return `${block?.page ?? file?.fileName}:${line}: ${message}`;
  });
}
