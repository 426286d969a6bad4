// Joins the compiled files of the packages that nearly every app imports. Node takes about a
// millisecond for each ES module, and these four have over a hundred. The bundler must leave a
// top-level `const` as it is: esbuild makes it a `var`, and masking up to twice as slow.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';

const PACKAGES = fileURLToPath(new URL('../packages', import.meta.url));

const read = (path) => readFileSync(path, 'utf8');

/** So that the bundle's map leads to the TypeScript. */
const withMaps = { load: (path) => ({ code: read(path), map: read(`${path}.map`) }) };

for (const name of ['context', 'redact', 'enrich', 'logging']) {
  const dist = join(PACKAGES, name, 'dist');
  const dir = join(dist, 'bundle');
  const bundle = await rollup({
    input: ['index.js', 'internal.js'].map((file) => join(dist, file)).filter(existsSync),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    plugins: [withMaps],
    treeshake: false,
    // A circle of imports behaves in the bundle as it does without one.
    onwarn: (warning, warn) => warning.code === 'CIRCULAR_DEPENDENCY' || warn(warning),
  });
  const { output } = await bundle.generate({
    dir,
    // The two entries share one copy of each module, and so of its state.
    chunkFileNames: 'shared.js',
    ...{ minifyInternalExports: false, hoistTransitiveImports: false },
    ...{ sourcemap: true, sourcemapExcludeSources: true },
  });
  mkdirSync(dir, { recursive: true });
  for (const { fileName, code, source: text = code } of output) {
    const path = join(dir, fileName);
    // A running program may be reading it, and most builds change nothing.
    if (!existsSync(path) || read(path) !== text) writeFileSync(path, text);
  }
}
