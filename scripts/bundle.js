// Joins the compiled files of the packages that nearly every app imports. Node takes about a
// millisecond for each ES module, and these four have over a hundred.
import { mkdirSync, readFileSync, existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PACKAGES = fileURLToPath(new URL('../packages', import.meta.url));

for (const name of ['context', 'redact', 'enrich', 'logging']) {
  const dist = join(PACKAGES, name, 'dist');
  const { outputFiles } = await build({
    entryPoints: ['index.js', 'internal.js'].map((file) => join(dist, file)).filter(existsSync),
    outdir: join(dist, 'bundle'),
    absWorkingDir: dist,
    ...{ bundle: true, packages: 'external', format: 'esm', platform: 'node', target: 'node20' },
    // The two entries must share one copy of each module, and so of its state.
    ...{ splitting: true, chunkNames: 'shared' },
    ...{ sourcemap: true, sourcesContent: false, write: false },
  });
  for (const { path, text } of outputFiles) {
    // A running program may be reading it, and most builds change nothing.
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
