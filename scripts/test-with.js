// Runs tests on other versions of Node and of the peers, without touching the checkout:
// `npm run test:with [-- --full SET… FILE…]`. Files stand in for the tests of the sets.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SETS, SLOW } from './version-sets.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Nothing that is released later gets in, not even as a dependency of a dependency. */
const RELEASED_BEFORE = '2026-12-21';

const MOCHA = ['node_modules/mocha/bin/mocha.js', '--parallel', '--jobs', '3'];
const SUITE = ['test/**/*.test.ts', 'packages/*/test/**/*.test.ts', '--ignore', 'test/install/**'];

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: 'inherit', ...options });
  if (status !== 0) throw new Error(`${command} ${args[0]} ended with ${status}.`);
}

/** Installs these versions, and no other of the same names, in a new folder. */
function install(cwd, versions, ...flags) {
  fs.mkdirSync(cwd);
  const manifest = { dependencies: versions, overrides: versions };
  fs.writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
  const quiet = ['--no-audit', '--no-fund', '--loglevel=error'];
  run('npm', ['install', ...quiet, '--before', RELEASED_BEFORE, ...flags], { cwd });
}

/** Gives the environment in which `node` is that version. */
function installNode(folder, version) {
  if (version === undefined) return process.env;
  install(folder, { node: version });
  const bin = join(folder, 'node_modules/node/bin');
  return { ...process.env, PATH: bin + delimiter + process.env.PATH };
}

/** With symbolic links, a package would find its peers in the checkout. Never write to these files. */
function hardLink(from, to) {
  fs.mkdirSync(to);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    // npm would believe its list of what is installed, and tools do write to their caches.
    if (entry.name === '.package-lock.json' || entry.name === '.cache') continue;
    const [source, target] = [from, to].map((folder) => join(folder, entry.name));
    if (entry.isDirectory()) hardLink(source, target);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else linkOrCopy(source, target);
  }
}

function linkOrCopy(source, target) {
  try {
    fs.linkSync(source, target);
  } catch {
    // Another file system, or another user's file.
    fs.copyFileSync(source, target);
  }
}

function copyProject(folder, replace) {
  const filter = (path) => !['.git', 'node_modules'].includes(relative(ROOT, path));
  fs.cpSync(ROOT, folder, { recursive: true, verbatimSymlinks: true, filter });
  const modules = join(folder, 'node_modules');
  hardLink(join(ROOT, 'node_modules'), modules);

  // Apart, so that npm touches no linked file, and each version has the dependencies it asks for.
  const others = join(modules, '.replacements');
  install(others, replace, '--ignore-scripts', '--legacy-peer-deps');
  for (const name of Object.keys(replace)) {
    const usual = join(modules, name);
    fs.rmSync(usual, { recursive: true, force: true });
    fs.symlinkSync(relative(dirname(usual), join(others, 'node_modules', name)), usual);
  }
}

function expectVersion(name, wanted, found) {
  if (found.length === 0 || found.some((version) => version !== wanted)) {
    throw new Error(`Expected ${name} ${wanted} alone, and found: ${found.join(', ') || 'none'}.`);
  }
  console.log(`  ${name} ${wanted}`);
}

/** Asks for every copy in the tree, so that no package can have kept the usual version. */
function checkVersions({ node = process.versions.node, replace }, options) {
  const ask = (command, ...args) =>
    execFileSync(command, args, { ...options, encoding: 'utf8', maxBuffer: Infinity });
  expectVersion('node', node, [ask('node', '-p', 'process.versions.node').trim()]);
  const selectors = Object.keys(replace).map((name) => `[name="${name}"]`);
  // oidc-provider is a Koa app of its own, which the tests put behind ours. Only it can load its copy.
  const copies = JSON.parse(ask('npm', 'query', selectors.join())).filter(
    ({ location }) => !location.startsWith('node_modules/oidc-provider/'),
  );
  for (const [name, version] of Object.entries(replace)) {
    const found = copies.filter((copy) => copy.name === name).map((copy) => copy.version);
    expectVersion(name, version, found);
  }
}

function testWith(set, tests) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'lantern-'));
  try {
    const cwd = join(folder, 'project');
    const env = installNode(join(folder, 'node'), set.node);
    copyProject(cwd, set.replace);
    checkVersions(set, { cwd, env });
    run('node', [...MOCHA, ...tests], { cwd, env });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const given = process.argv.slice(2);
const files = given.filter((each) => each.endsWith('.ts'));
const names = given.filter((each) => each !== '--full' && !files.includes(each));
if (names.some((name) => !Object.hasOwn(SETS, name))) {
  console.error('Usage: npm run test:with [-- --full SET… FILE…]');
  console.error(`Sets: ${Object.keys(SETS).join(' ')}`);
  process.exit(2);
}

function testsOf({ tests, isPartial }) {
  if (files.length > 0) return files;
  if (given.includes('--full') && !isPartial) return SUITE;
  const patterns = [...new Set(tests.flat())];
  // Mocha would only warn of tests that have moved.
  const gone = patterns.find((each) => !fs.existsSync(join(ROOT, each.replace(/[^/]*\*.*/, ''))));
  if (gone !== undefined) throw new Error(`There is no ${gone}.`);
  return [...patterns, ...SLOW.flatMap((slow) => ['--ignore', slow])];
}

const outcomes = [];
for (const name of names.length > 0 ? names : Object.keys(SETS)) {
  console.log(`Testing with ${name}`);
  const start = performance.now();
  let outcome = 'passed';
  try {
    testWith(SETS[name], testsOf(SETS[name]));
  } catch (error) {
    outcome = `failed: ${error.message}`;
    process.exitCode = 1;
  }
  outcomes.push(`${name}, in ${Math.round((performance.now() - start) / 1000)} s, ${outcome}`);
}
console.log(outcomes.join('\n'));
