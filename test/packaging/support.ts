import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../support/process.js';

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
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name)));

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

/** Writes the files into the app, and compiles it. A type error rejects. */
export function compile(folder, files) {
  for (const [name, code] of Object.entries(files)) writeFileSync(join(folder, name), code);
  return run(folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'));
}

export async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
