// Node takes about a millisecond for each ES module, so the compiled files are joined. The bundler
// must leave a top-level `const` as it is: esbuild makes it a `var`, and masking up to twice as slow.
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { rollup } from 'rollup';
import { isInstalled, NAMES, PACKAGES, read, relativeTo, workspaceOf } from './layout.js';
import { vendorFile } from './vendor.js';

const compiled = (name, entry = 'index') => join(PACKAGES, name, 'dist', `${entry}.js`);
const ownerOf = (path) => relative(PACKAGES, path).split(sep)[0];
const libraryFile = (path) => `libraries/${ownerOf(path)}-${basename(path)}`;

/** Gives the files by their names in dist/, and the specifiers that need a file in vendor/. */
export async function bundleCode() {
  const files = new Map();
  const vendored = new Set();

  /** What `specifier` becomes in a file of dist/. */
  function rewrite(importer, specifier) {
    if (isAbsolute(specifier)) {
      copyLibrary(specifier);
      return relativeTo(importer, libraryFile(specifier));
    }
    if (isInstalled(specifier)) return specifier;
    // By the package's own name, which leads to the copy that the app uses.
    if (workspaceOf(specifier)) return specifier.slice(1);
    vendored.add(specifier);
    return relativeTo(importer, vendorFile(specifier));
  }

  function copyLibrary(path) {
    const name = libraryFile(path);
    const code = read(path)
      .replace(/^\/\/# sourceMappingURL=.*/m, '')
      .replace(/(?<=require\(['"])[^'"]+/g, (specifier) => rewrite(name, specifier));
    files.set(name, code);
  }

  function resolveId(specifier, importer) {
    if (importer === undefined) return specifier;
    const workspace = workspaceOf(specifier);
    if (workspace) return compiled(workspace.name, workspace.entry);
    if (!specifier.startsWith('.')) return { id: specifier, external: true };
    const id = join(dirname(importer), specifier);
    return { id, external: id.endsWith('.cjs') && 'absolute' };
  }

  async function generate(folder, format, input) {
    const bundle = await rollup({
      input,
      plugins: [{ name: 'workspaces', resolveId }],
      treeshake: false,
      onwarn(warning) {
        if (warning.code !== 'CIRCULAR_DEPENDENCY') throw new Error(warning.message);
      },
    });
    const { output } = await bundle.generate({
      format,
      chunkFileNames: ({ moduleIds }) => `${ownerOf(moduleIds.at(-1))}-[name].js`,
      paths: (specifier) => rewrite(`${folder}any.js`, specifier),
      ...{ minifyInternalExports: false, hoistTransitiveImports: false },
      // Jest refuses `import()`.
      ...{ generatedCode: 'es2015', esModule: true, dynamicImportInCjs: false },
    });
    for (const { fileName, code } of output) files.set(folder + fileName, code);
  }

  const entries = Object.fromEntries(NAMES.map((name) => [name, compiled(name)]));
  await generate('', 'es', { ...entries, main: compiled('cli', 'main') });
  await generate('cjs/', 'cjs', entries);
  return { files, vendored };
}
