// The page of `lantern ui`, with its libraries built in.
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { PACKAGES, read, ROOT } from './layout.js';
import { licencesOf } from './vendor.js';

export const PAGE = join(PACKAGES, 'cli/page');

/** Gives the files by their names. */
export async function bundlePage() {
  const { outputFiles, metafile } = await build({
    entryPoints: ['main.tsx', 'page.css'].map((name) => ({
      in: join(PAGE, 'src', name),
      out: 'page',
    })),
    ...{ absWorkingDir: ROOT, outdir: 'page', bundle: true, format: 'esm', minify: true },
    ...{
      jsx: 'automatic',
      jsxImportSource: 'preact',
      write: false,
      metafile: true,
      logLevel: 'error',
    },
  });
  return [
    ...outputFiles.map(({ path, text }) => [basename(path), text]),
    ...['index.html', 'icon.svg'].map((name) => [name, read(PAGE, name)]),
    ['LICENSES.txt', licencesOf(Object.keys(metafile.inputs))],
  ];
}
