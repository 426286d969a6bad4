// A library is built in, and not named in package.json, if it is many times larger than the part
// that we use, if it is an ES module only (which Jest cannot load), or if it breaks bundlers.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { read, ROOT } from './layout.js';

export const vendorFile = (specifier) =>
  `vendor/${specifier.replace(/^@/, '').replace(/\W/g, '-')}.cjs`;

/** Gives one CommonJS file for each specifier, and the licences of all that is in them. */
export async function bundleVendor(specifiers) {
  const files = [];
  const inputs = [];
  for (const specifier of [...specifiers].sort()) {
    const { outputFiles, metafile } = await build({
      ...{ absWorkingDir: ROOT, entryPoints: [specifier], mainFields: ['module', 'main'] },
      ...{ bundle: true, format: 'cjs', platform: 'node', target: 'node20.19' },
      ...{ write: false, metafile: true, logLevel: 'error', charset: 'utf8' },
      supported: { 'dynamic-import': false },
    });
    files.push([vendorFile(specifier), outputFiles[0].text]);
    inputs.push(...Object.keys(metafile.inputs));
  }
  return [...files, ['vendor/LICENSES.txt', licencesOf(inputs)]];
}

/** Of the libraries that these files belong to. */
export function licencesOf(paths) {
  const folders = paths.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  return [...new Set(folders)].sort().map(noticeOf).join('\n\n');
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(read(ROOT, folder, 'package.json'));
  const texts = readdirSync(join(ROOT, folder))
    .filter((file) => /^(?:licen[cs]e|notice)/i.test(file))
    .map((file) => read(ROOT, folder, file).trim());
  return [`==== ${name} ${version} (${license}) ====`, ...texts].join('\n\n');
}
