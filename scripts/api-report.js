// Writes each package's public API to its api.md. With --check, fails where one is out of date.
import { mkdtempSync, readFileSync, rmSync, writeFileSync, existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import ts from 'typescript';
import { NAMES, PACKAGES } from './bundle/layout.js';

const entryOf = (name) => join(PACKAGES, name, 'dist/index.d.ts');
const quiet = { default: { logLevel: 'none' } };

function configOf(name, reportFolder) {
  const compilerOptions = { strict: true, module: 'nodenext', skipLibCheck: true, types: ['node'] };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(PACKAGES, name, 'package.json'),
    configObject: {
      projectFolder: join(PACKAGES, name),
      mainEntryPointFilePath: entryOf(name),
      compiler: { overrideTsconfig: { compilerOptions, files: [entryOf(name)] } },
      // It is not public, so those of its types that others export count as theirs.
      bundledPackages: ['@koa-lantern/shared'],
      newlineKind: 'lf',
      // A type that is not exported is contract all the same, if a public one is made of it.
      apiReport: {
        ...{ enabled: true, includeForgottenExports: true, reportFileName: name },
        ...{ reportFolder, reportTempFolder: join(reportFolder, 'temp') },
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    },
  });
}

/** API Extractor leaves out what a package adds to the types of others, such as `ctx.log`. */
function augmentationsOf(name, program) {
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  return program
    .getSourceFiles()
    .filter(({ fileName }) => join(fileName).startsWith(join(PACKAGES, name, 'dist')))
    .map(({ fileName, text }) => ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest))
    .flatMap((file) =>
      file.statements
        .filter((node) => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name))
        .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, file)),
    )
    .sort();
}

function reportOf(name, folder, compilerState) {
  const config = configOf(name, folder);
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  if (!Extractor.invoke(config, { localBuild: true, compilerState, messageCallback }).succeeded) {
    throw new Error(`API Extractor could not read ${name}.`);
  }
  const declarations = /```ts\n(.*)```/s
    .exec(readFileSync(join(folder, `${name}.api.md`), 'utf8'))[1]
    .replace(/^ *\/\/ (?:@public|\(undocumented\)|\(No @packageDocumentation).*\n/gm, '')
    .trim();
  const code = [declarations, ...augmentationsOf(name, compilerState.program)].join('\n\n');
  return `# The API of @koa-lantern/${name}\n\n\`npm run api\` writes this page.\n\n\`\`\`ts\n${code}\n\`\`\`\n`;
}

const folder = mkdtempSync(join(tmpdir(), 'lantern-api-'));
try {
  const compilerState = CompilerState.create(configOf(NAMES[0], folder), {
    additionalEntryPoints: NAMES.map(entryOf),
  });
  for (const name of NAMES) {
    const report = reportOf(name, folder, compilerState);
    const page = join(PACKAGES, name, 'api.md');
    if (!process.argv.includes('--check')) writeFileSync(page, report);
    else if (!existsSync(page) || readFileSync(page, 'utf8') !== report) {
      console.error(
        `The API of ${name} differs from its api.md. If that is meant, run "npm run api".`,
      );
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
