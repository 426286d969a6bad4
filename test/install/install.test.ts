import { cpSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { expectShownFields } from '../docs/shown.js';
import { startCollector } from '../support/collector.js';
import { send, until } from '../support/http.js';
import { ROOT, startNode } from '../support/process.js';
import {
  blocksOf,
  compile,
  createApp,
  freePort,
  install,
  pack,
  pinned,
  readJson,
  run,
  tarball,
  temporaryFolders,
} from '../packaging/support.js';

const GUIDE = 'docs/guides/existing-app.md';
const PEERS = ['koa', '@types/koa', '@koa/bodyparser', 'pino'];
const NEED_OPTIONAL_PEERS = ['./otel', './sql'];
const SUBPATHS = Object.keys(readJson(ROOT, 'package.json').exports).filter(
  (subpath) => !subpath.endsWith('.json') && !NEED_OPTIONAL_PEERS.includes(subpath),
);

const AUGMENTED = `
  import Koa from 'koa';
  import { lantern, loadConfig } from 'koa-lantern';
  import { requireContext } from 'koa-lantern/context';
  import 'koa-lantern/enrich';
  import 'koa-lantern/logging';
  import 'koa-lantern/scope';
  declare module 'koa-lantern/context' { interface RequestContext { plan?: 'free' | 'paid' } }
  declare module 'koa-lantern/scope' { interface ScopeCradle { clock: () => Date } }
  new Koa().use(lantern(loadConfig())).use((ctx) => {
    const plan: 'free' | 'paid' | undefined = ctx.state.requestContext.plan;
    const url: string | undefined = requireContext().requestUrl;
    ctx.log.info({ plan, url, year: ctx.state.container.resolve('clock')().getFullYear() });
    // @ts-expect-error: there is no such plan
    ctx.state.requestContext.plan = 'gold';
    // @ts-expect-error: a clock gives a Date
    ctx.state.container.cradle.clock().trim();
  });`;

const TRACED = `
  import { LoggerProvider } from '@opentelemetry/sdk-logs';
  import { TracerProvider } from '@opentelemetry/sdk-trace';
  import { lantern } from 'koa-lantern';
  import { EnrichingLogProcessor, RedactingSpanProcessor, startTelemetry } from 'koa-lantern/otel';
  lantern({ telemetry: true }).logger.info('installed');
  export const withOwnSdk = () => lantern({ telemetry: startTelemetry({
    loggerProvider: new LoggerProvider({ processors: [new EnrichingLogProcessor()] }),
    tracerProvider: new TracerProvider({ spanProcessors: [new RedactingSpanProcessor()] }),
  }) });`;

const COMMON_JS = `
  import Koa = require('koa');
  import root = require('koa-lantern');
  import { requireContext } from 'koa-lantern/context';
  const stack = root.lantern({ logger: false });
  const server = new Koa().use(stack).use((ctx) => {
    ctx.body = requireContext().requestId;
    // @ts-expect-error: a request id is text
    void requireContext().requestId.toFixed;
  }).listen(0, '127.0.0.1', async () => {
    const { port } = server.address() as { port: number };
    const reply = await fetch('http://127.0.0.1:' + port, { headers: { 'x-request-id': 'r2' } });
    console.log(await reply.text());
    server.close().closeAllConnections();
  });`;

/** Compiles and runs a CommonJS app that also requires each of the subpaths. */
async function expectRequireToWork(folder, subpaths) {
  const requires = subpaths.map(
    (subpath, index) => `
      import part${index} = require('koa-lantern${subpath.slice(1)}');
      if (Object.keys(part${index}).length === 0) throw new Error('${subpath} is empty.');`,
  );
  await compile(folder, { 'required.cts': requires.join('') + COMMON_JS });
  expect(await run(folder, process.execPath, 'required.cjs')).to.equal('r2\n');
}

/** Starts the compiled app, sends the guide's request, and gives the line that it logs. */
async function lineOfExample(cwd) {
  const port = await freePort();
  const app = startNode(['app.js'], { cwd, env: { PORT: String(port) } });
  const request = {
    body: '{"user":"ada","password":"x"}',
    headers: { 'content-type': 'application/json', 'x-request-id': 'r1' },
  };
  await until(() => send(`http://127.0.0.1:${port}/login`, request).catch(() => {}));
  const line = await until(() => app.lines().find((each) => each.res));
  expect(app.stderr).to.equal('');
  expect(app.lines().map((each) => each.requestId)).to.eql(['r1', 'r1']);
  expect(line.req.body).to.equal('{"user":"ada","password":"[REDACTED]"}');
  return line;
}

/** Starts the README's whole app, and calls it with the README's command. */
async function expectSecretToBeFollowed(cwd) {
  const port = await freePort();
  const app = startNode(['readme.js'], { cwd, env: { PORT: String(port) } });
  const curl = blocksOf('README.md', 'sh').find((command) => command.startsWith('curl'));
  await until(
    () => run(cwd, 'bash', '-ec', curl.replace(':3000', `:${port}`)).catch(() => {}),
    60_000,
  );
  const line = await until(() => app.lines()[0]);
  expectShownFields(line, JSON.parse(blocksOf('README.md', 'json')[0]));
  expect(app.stdout + app.stderr).not.to.include('quiet-otter');
}

async function expectExampleToWork(folder) {
  const [mount, whole] = blocksOf('README.md', 'ts');
  await compile(folder, {
    'mount.ts': `import Koa from 'koa';\nconst app = new Koa();\n${mount}`,
    'readme.ts': whole,
    'app.ts': blocksOf(GUIDE, 'js')[0],
    'types.ts': AUGMENTED,
  });
  await run(folder, process.execPath, 'mount.js');
  await expectSecretToBeFollowed(folder);
  const line = await lineOfExample(folder);
  const shown = JSON.parse(blocksOf(GUIDE, 'json')[0]);
  expect(line).to.include.keys(Object.keys(shown));
  expect(line.req).to.deep.include(shown.req);
  expect(line.res).to.deep.include(shown.res);

  const imports = SUBPATHS.map((subpath) => `import 'koa-lantern${subpath.slice(1)}';`).join('');
  await run(folder, process.execPath, '--input-type=module', '-e', imports);
}

describe('an installed package', function () {
  this.timeout(600_000);
  const folder = temporaryFolders();

  it("runs the README's example from a tarball, and shares the app's Koa and pino", async () => {
    const app = folder('tarball');
    await createApp(app, [await tarball()], PEERS);
    await expectExampleToWork(app);
    const installed = readdirSync(join(app, 'node_modules'));
    // Programs may count on these, which npm installs unasked.
    expect(installed).to.include.members(['ajv', 'awilix', 'typebox']);
    expect(installed).not.to.include('@opentelemetry');
    const copies = JSON.parse(await run(app, 'npm', 'query', '#koa, #pino, #awilix'));
    expect(copies.map(({ name }) => name)).to.have.members(['koa', 'pino', 'awilix']);
    expect(readJson(app, 'node_modules/koa-lantern/lantern.schema.json')).to.include.keys(
      'properties',
    );

    await run(app, 'bash', '-c', blocksOf('docs/telemetry.md', 'sh')[0]);
    await compile(app, { 'traced.ts': TRACED });
    const collector = await startCollector();
    const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url };
    expect(await startNode(['traced.js'], { cwd: app, env }).exited).to.equal(0);
    expect(collector.logs.map((record) => record.body)).to.eql(['installed']);

    await install(app, ...pinned(['kysely']));
    await expectRequireToWork(app, [...SUBPATHS, ...NEED_OPTIONAL_PEERS]);
  });

  it("runs the README's example on Koa 2, with the types of Koa 2", async () => {
    const app = folder('koa-2');
    const packages = [await tarball(), 'koa@2', '@types/koa@2'];
    await createApp(app, packages, ['@koa/bodyparser', 'pino']);
    for (const name of ['koa', '@types/koa']) {
      expect(readJson(app, 'node_modules', name, 'package.json').version).to.match(/^2\./);
    }
    await expectExampleToWork(app);
  });

  it("runs the README's example from a git URL", async () => {
    const repository = folder('repository');
    const isSource = (path) =>
      !/^(?:\.git|node_modules|dist|coverage|.*\.tsbuildinfo)$/.test(basename(path));
    cpSync(ROOT, repository, { recursive: true, filter: isSource });
    const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    const git = (...args) =>
      run(repository, 'git', ...settings.flatMap((each) => ['-c', each]), ...args);
    await git('init');
    await git('add', '.');
    await git('commit', '--no-verify', '-m', 'Test');

    const app = folder('git');
    await createApp(app, [`git+${pathToFileURL(repository)}`], PEERS);
    await expectExampleToWork(app);
  });

  it('works as one workspace, with only the workspaces that it depends on', async () => {
    const needed = Object.keys(readJson(ROOT, 'packages/logging/package.json').dependencies);
    const app = folder('workspace');
    await createApp(app, await pack(folder('parts'), '@koa-lantern/logging', ...needed), PEERS);
    const installed = readdirSync(join(app, 'node_modules/@koa-lantern'));
    expect(installed).to.eql(['context', 'logging', 'redact', 'request', 'shared']);
    expect(readdirSync(join(app, 'node_modules'))).not.to.include('awilix');

    const example = blocksOf(GUIDE, 'js')[0].replace(/^.*enrich.*\n/gm, '');
    await compile(app, { 'app.ts': example.replace('koa-lantern/', '@koa-lantern/') });
    await lineOfExample(app);
  });
});
