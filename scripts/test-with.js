// Runs tests against another Node, and other versions of the peers, without touching the checkout:
// `npm run test:with [-- SET… FILE…]`. Files stand in for the tests of the sets.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const otel = (version, ...names) => names.map((name) => `@opentelemetry/${name}@${version}`);
const EXPORTERS = ['logs', 'metrics', 'trace'].flatMap((signal) =>
  ['http', 'proto'].map((encoding) => `exporter-${signal}-otlp-${encoding}`),
);

/** To pack and to install is slow, and `npm test` has done it. */
const SUITE = [
  ...['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
  ...['--ignore', 'test/packaging/{install,publint}.test.ts'],
];
const WITHOUT_KOA = ['packages/{cli,redact,result,rules}/**', 'packages/sql/test/{query,store}/**'];

const AT_THE_FLOOR = ['test/packaging/loading.test.ts', 'test/combinations.test.ts'];

const SETS = {
  'node-20': { node: '20', tests: SUITE },
  'node-22': { node: '22', tests: SUITE },
  'node-24': { node: '24', tests: SUITE },
  // The oldest versions that `engines` admits: the first that can require() an ES module.
  'node-20.19': { node: '20.19.0', tests: AT_THE_FLOOR },
  'node-22.12': { node: '22.12.0', tests: AT_THE_FLOOR },
  'koa-2': {
    node: '20',
    replace: ['koa@2'],
    tests: [
      'packages/*/test/**/*.test.ts',
      'test/{combinations,contracts}.test.ts',
      ...WITHOUT_KOA.flatMap((files) => ['--ignore', files]),
    ],
  },
  'otel-3': {
    node: '24',
    replace: [
      ...otel('1.10', 'api'),
      ...otel(
        '3',
        'core',
        'context-async-hooks',
        'resources',
        'sdk-trace',
        'sdk-metrics',
        'sdk-logs',
      ),
      ...otel('0.302', ...EXPORTERS, 'instrumentation-http'),
      ...otel('0.223', 'api-logs'),
    ],
    tests: ['packages/otel/test/**/*.test.ts', 'test/gateway/telemetry.test.ts'],
  },
};

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: 'inherit', ...options });
  if (status !== 0) throw new Error(`${command} ${args[0]} ended with ${status}.`);
}

function install(cwd, ...args) {
  run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', ...args], { cwd });
}

/** Gives the environment in which `node` is that version. */
function installNode(folder, version) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  install(folder, `node@${version}`);
  const bin = join(folder, 'node_modules/node/bin');
  return { ...process.env, PATH: bin + delimiter + process.env.PATH };
}

/** A whole copy: a package that was only linked would find its peers in the checkout. */
function copyProject(folder, replace) {
  const filter = (path) => relative(ROOT, path) !== '.git';
  cpSync(ROOT, folder, { recursive: true, verbatimSymlinks: true, filter });
  if (replace.length === 0) return;
  install(
    folder,
    '--no-save',
    '--include=dev',
    '--ignore-scripts',
    '--legacy-peer-deps',
    ...replace,
  );
}

function expectVersion(name, wanted, found) {
  if (found.length === 0 || found.some((version) => !`${version}.`.startsWith(`${wanted}.`))) {
    throw new Error(`Expected ${name} ${wanted} alone, and found: ${found.join(', ') || 'none'}.`);
  }
  console.log(`  ${name} ${[...new Set(found)].join(', ')}`);
}

/** Asks for every copy in the tree, so that no package can have kept the usual version. */
function checkVersions({ node, replace = [] }, options) {
  const ask = (command, ...args) => execFileSync(command, args, { ...options, encoding: 'utf8' });
  expectVersion('node', node, [ask('node', '-p', 'process.versions.node').trim()]);
  const wanted = replace.map((each) => each.split(/(?<=.)@/));
  if (wanted.length === 0) return;
  const copies = JSON.parse(ask('npm', 'query', wanted.map(([name]) => `[name="${name}"]`).join()));
  for (const [name, version] of wanted) {
    const found = copies.filter((copy) => copy.name === name).map((copy) => copy.version);
    expectVersion(name, version, found);
  }
}

function testWith(set, files) {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-'));
  try {
    const cwd = join(folder, 'project');
    const env = installNode(join(folder, 'node'), set.node);
    copyProject(cwd, set.replace ?? []);
    checkVersions(set, { cwd, env });
    const tests = files.length > 0 ? files : set.tests;
    run('node', ['node_modules/mocha/bin/mocha.js', ...tests], { cwd, env });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const given = process.argv.slice(2);
const files = given.filter((each) => each.endsWith('.ts'));
const names = given.filter((each) => !files.includes(each));
if (names.some((name) => !Object.hasOwn(SETS, name))) {
  console.error(`Usage: npm run test:with [-- SET… FILE…]\nSets: ${Object.keys(SETS).join(' ')}`);
  process.exit(2);
}
// `npm test` is the set of the Node that runs this.
const others = Object.keys(SETS).filter(
  (name) => name !== `node-${parseInt(process.versions.node)}`,
);
for (const name of names.length > 0 ? names : others) {
  console.log(`Testing with ${name}`);
  try {
    testWith(SETS[name], files);
  } catch (error) {
    console.error(`${name} failed: ${error.message}`);
    process.exitCode = 1;
  }
}
