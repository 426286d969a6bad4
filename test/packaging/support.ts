import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { ROOT, startNode } from '../support/process.js';

export { freePort } from '../support/ports.js';

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The fenced blocks of one language in a Markdown file of this repository. */
export function blocksOf(file, language) {
  const fenced = new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms');
  return [...readFileSync(join(ROOT, file), 'utf8').matchAll(fenced)].map(([, code]) => code);
}

/** Gives a function that makes empty folders, which are removed after the suite. */
export function temporaryFolders() {
  let parent;
  before(() => (parent = mkdtempSync(join(tmpdir(), 'lantern-'))));
  after(() => rmSync(parent, { recursive: true, force: true }));
  return (name) => mkdirSync(join(parent, name), { recursive: true }) ?? join(parent, name);
}

// `npm test` tells its children which project they are in, and a git hook which repository.
const OURS =
  /^(?:npm_(?:package_|lifecycle_|config_local_prefix)|GIT_(?:DIR|INDEX_FILE|WORK_TREE))/;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name))),
  // npm takes no later release of any package, so that none can fail these tests. Move the date
  // on when package-lock.json gets a newer version.
  npm_config_before: '2026-12-21T00:00:00Z',
};

export async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Packs the root package, or the named workspaces, as they are built. Gives the tarballs' paths. */
export async function pack(folder, ...workspaces) {
  const args = workspaces.flatMap((name) => ['--workspace', name]);
  const options = ['--ignore-scripts', '--silent', '--pack-destination', folder];
  const names = (await run(ROOT, 'npm', 'pack', ...options, ...args)).trim().split('\n');
  return names.map((name) => join(folder, name));
}

let packed;

/** The tarball of koa-lantern, packed once for all tests of this process. */
export function tarball() {
  if (packed === undefined) {
    const folder = mkdtempSync(join(tmpdir(), 'lantern-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    packed = pack(folder).then(([path]) => path);
  }
  return packed;
}

/** The packages, at the versions that we test. */
export function pinned(names) {
  const locked = readJson(ROOT, 'package-lock.json').packages;
  return names.map((name) => `${name}@${locked[`node_modules/${name}`].version}`);
}

export const install = (folder, ...packages) =>
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);

/** Makes a strict TypeScript app in `folder` and installs `packages`, with the peers that we test. */
export async function createApp(folder, packages, peers) {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: ['node'] };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  await install(folder, ...packages, ...pinned([...peers, '@types/node']));
}

/** Values that are no text are written as JSON. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  }
}

/** Makes `folder` a CommonJS app that has the programs of apps/. */
export function startApp(folder, manifest = {}) {
  cpSync(new URL('../install/apps', import.meta.url), folder, { recursive: true });
  writeFiles(folder, { 'package.json': { name: 'app', private: true, ...manifest } });
}

/** Makes an app that has `packages` already, and then adds the tarball with a plain `npm install`. */
export async function addToApp(folder, packages) {
  startApp(folder);
  await install(folder, '--save-exact', ...packages);
  await install(folder, await tarball());
}

/** Runs a program that must end well and quietly, and gives the lines that it logs. */
export async function linesOf(cwd, args, env) {
  const app = startNode(args, { cwd, env });
  expect([await app.exited, app.stderr]).to.eql([0, '']);
  return app.lines();
}

/** The line of the request that the programs in apps/ send to themselves. */
export function expectMaskedLine(lines) {
  const exchanges = lines.filter((line) => line.res);
  expect(exchanges).to.have.length(1);
  const [{ requestId, req, res }] = exchanges;
  expect(requestId).to.equal('r1');
  expect(req.body).to.equal('{"user":"ada","password":"[REDACTED]"}');
  expect(req.headers.authorization).to.include('[REDACTED]');
  expect(JSON.parse(res.body).token).to.equal('[REDACTED]');
  expect(JSON.stringify(lines)).not.to.include('hunter2');
}

/** Writes the files into the app, and compiles it. A type error rejects. */
export function compile(folder, files) {
  writeFiles(folder, files);
  return run(folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'));
}
