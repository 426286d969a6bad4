// Makes dist/, which is the package koa-lantern, of the compiled workspaces:
//   dist/NAME.js       ES modules. Node and bundlers take these for `require` too, so one copy runs
//   dist/cjs/NAME.js   the same as CommonJS, for Jest, with the types of both
//   dist/libraries/    the workspaces' .cjs files, which load other packages on first use
//   dist/page/         the page of `lantern ui`, which the workspace gets too
//   dist/vendor/       the libraries that package.json does not name
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleCode } from './code.js';
import { DIST, PACKAGES, ROOT } from './layout.js';
import { bundlePage, PAGE } from './page.js';
import { copyTypes } from './types.js';
import { bundleVendor } from './vendor.js';

const STAMP = join(DIST, 'cjs/package.json');

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());

function isUpToDate() {
  const inputs = [
    ...readdirSync(PACKAGES).map((name) => join(PACKAGES, name, 'tsconfig.tsbuildinfo')),
    ...['index.html', 'icon.svg', 'tsconfig.tsbuildinfo'].map((name) => join(PAGE, name)),
    ...filesIn(join(PAGE, 'src')).map((name) => join(PAGE, 'src', name)),
    ...['package.json', 'package-lock.json'].map((name) => join(ROOT, name)),
    ...filesIn(join(ROOT, 'scripts/bundle')).map((name) => join(ROOT, 'scripts/bundle', name)),
  ];
  const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return inputs.every((path) => changedAt(path) < changedAt(STAMP));
}

/** A running program may be reading the files, and most builds change few of them. */
function save(folder, files) {
  for (const [name, text] of files) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
  }
  const kept = new Set([...files.keys()].map((name) => join(name)));
  for (const name of filesIn(folder)) if (!kept.has(name)) rmSync(join(folder, name));
}

if (!isUpToDate()) {
  const { files, vendored } = await bundleCode();
  const page = await bundlePage();
  save(join(PACKAGES, 'cli/dist/commands/ui/page'), new Map(page));
  const others = [
    ...(await bundleVendor(vendored)),
    ...copyTypes(),
    ...page.map(([name, text]) => [`page/${name}`, text]),
  ];
  save(DIST, new Map([...files, ...others, ['cjs/package.json', '{ "type": "commonjs" }\n']]));
  utimesSync(STAMP, new Date(), new Date());
}
