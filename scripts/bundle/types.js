// `import` and `require` share one set of declarations, so that what an app adds to an interface
// holds for both. It is CommonJS, which every module mode of TypeScript can read.
import { posix } from 'node:path';
import { isInstalled, NAMES, PACKAGES, read, relativeTo, workspaceOf } from './layout.js';

/** Kysely declares its classes twice, and those for `require` do not fit those for `import`. */
const DECLARED_TWICE = ['sql'];

const SPECIFIER =
  /(?<=(?:^(?:import|export)\b.* from |^import |^declare module |\bimport\()['"])[^'"]+/gm;

/** Gives the declarations that the entry points lead to, by their names in dist/. */
export function copyTypes() {
  const files = new Map();

  /** Copies a file, given as `NAME/index.js`, and gives the name by which it is imported. */
  function copy(folder, module) {
    const target = `${folder}/${module}`;
    const name = target.replace(/\.(c?)js$/, '.d.$1ts');
    if (files.has(name)) return target;
    files.set(name, '');
    const code = read(PACKAGES, name.slice(folder.length + 1).replace('/', '/dist/'))
      .replace(/^\/\/# sourceMappingURL=.*/m, '')
      .replace(SPECIFIER, (specifier) => {
        const workspace = workspaceOf(specifier);
        if (workspace) {
          return relativeTo(target, copy('cjs/types', `${workspace.name}/${workspace.entry}.js`));
        }
        if (specifier.startsWith('.')) copy(folder, posix.join(posix.dirname(module), specifier));
        else if (!isInstalled(specifier)) throw new Error(`${name} needs ${specifier}.`);
        return specifier;
      })
      // TypeBox is an ES module only.
      .replace(/^import type .* from 'typebox'/gm, "$& with { 'resolution-mode': 'import' }")
      // An augmentation takes no such attribute. The mode node16 objects to it, and applies it.
      .replace(/^declare module 'typebox'/gm, '// @ts-ignore\n$&');
    files.set(name, code);
    return target;
  }

  for (const name of NAMES) {
    const forImport = DECLARED_TWICE.includes(name) ? 'types' : 'cjs/types';
    for (const [entry, folder] of [
      [`${name}.d.ts`, forImport],
      [`cjs/${name}.d.ts`, 'cjs/types'],
    ]) {
      files.set(entry, `export * from '${relativeTo(entry, copy(folder, `${name}/index.js`))}';\n`);
    }
  }
  return files;
}
