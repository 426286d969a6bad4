// Runs tests against another Node, and other versions of the peers, without touching the checkout.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const otel = (version, ...names) => names.map((name) => `@opentelemetry/${name}@${version}`);
const EXPORTERS = ['logs', 'metrics', 'trace'].flatMap((signal) =>
  ['http', 'proto'].map((encoding) => `exporter-${signal}-otlp-${encoding}`),
);

const SETS = {
  'otel-3': {
    node: 24,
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

/** A copy of the built project. The packages that are not replaced are links to the checkout's. */
function layOut(folder, { node, replace }) {
  writeFileSync(join(folder, 'package.json'), '{}');
  const quiet = ['--no-audit', '--no-fund', '--loglevel=error', '--legacy-peer-deps'];
  run('npm', ['install', ...quiet, `node@${node}`, ...replace], { cwd: folder });
  const isCopied = (path) => !['.git', 'node_modules'].includes(relative(ROOT, path));
  cpSync(ROOT, folder, { recursive: true, filter: isCopied });

  const installed = readdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (installed.includes(name) || name === '@koa-lantern') continue;
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  mkdirSync(join(folder, 'node_modules/@koa-lantern'));
  for (const name of readdirSync(join(folder, 'packages'))) {
    symlinkSync(join(folder, 'packages', name), join(folder, 'node_modules/@koa-lantern', name));
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SETS);
if (names.some((name) => !Object.hasOwn(SETS, name))) {
  console.error(`Usage: npm run test:with [-- ${Object.keys(SETS).join(' ')}]`);
  process.exit(2);
}
for (const name of names) {
  console.log(`Testing with ${name}`);
  const folder = mkdtempSync(join(tmpdir(), 'lantern-'));
  try {
    layOut(folder, SETS[name]);
    const bin = join(folder, 'node_modules/node/bin');
    const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
    run(join(bin, 'node'), ['node_modules/mocha/bin/mocha.js', ...SETS[name].tests], {
      cwd: folder,
      env,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
