import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { build } from 'esbuild';
import { startCollector } from '../../../test/support/collector.js';
import { ROOT, startNode } from '../../../test/support/process.js';
import { directoryWith } from '../../preset/test/support.js';

const APP = `
import Koa from 'koa';
import { lantern } from '@koa-lantern/preset';

const stack = lantern(JSON.parse(process.argv[2]));
const server = new Koa().use(stack).listen(0, '127.0.0.1', async () => {
  await (await fetch('http://127.0.0.1:' + server.address().port)).text();
  server.close(() => stack.telemetry?.shutdown());
});
`;

/** A project with our packages, and with OpenTelemetry's if `versions` says which to misstate. */
function project(versions) {
  const directory = directoryWith({ 'app.mjs': APP });
  const link = (name) =>
    symlinkSync(
      join(ROOT, 'node_modules', name),
      join(directory, 'node_modules', name),
      'junction',
    );
  mkdirSync(join(directory, 'node_modules/@opentelemetry'), { recursive: true });
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (name !== '@koa-lantern' && name !== '@opentelemetry') link(name);
  }
  for (const name of readdirSync(join(ROOT, 'packages'))) {
    for (const part of ['package.json', 'dist']) {
      const copy = join(directory, 'node_modules/@koa-lantern', name, part);
      cpSync(join(ROOT, 'packages', name, part), copy, {
        recursive: true,
        filter: (path) => !/\.(?:map|d\.c?ts)$/.test(path),
      });
    }
  }
  for (const part of versions ? readdirSync(join(ROOT, 'node_modules/@opentelemetry')) : []) {
    const name = `@opentelemetry/${part}`;
    const folder = join(directory, 'node_modules', name);
    if (versions[part] === undefined) {
      link(name);
      continue;
    }
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, version: versions[part] }));
    writeFileSync(join(folder, 'index.js'), 'throw new Error("It must not be loaded.");');
  }
  return directory;
}

/** Gives a folder that holds the bundle alone. */
async function bundle(directory) {
  const alone = directoryWith({});
  const entryPoints = [join(directory, 'app.mjs')];
  const outfile = join(alone, 'app.cjs');
  // No bundler can follow its UMD build, and so the published package has a copy of its own.
  const alias = { 'jsonc-parser': join(ROOT, 'node_modules/jsonc-parser/lib/esm/main.js') };
  await build({ entryPoints, outfile, alias, bundle: true, platform: 'node', logLevel: 'error' });
  return alone;
}

async function run(cwd, file, options, env) {
  const started = startNode([file, JSON.stringify(options)], { cwd, env });
  return { code: await started.exited, ...started };
}

describe('loading OpenTelemetry', () => {
  it('a bundle without it runs, and says what to install for telemetry', async () => {
    const alone = await bundle(project());
    const plain = await run(alone, 'app.cjs', { tracing: {} });
    expect([plain.code, plain.lines().length]).to.eql([0, 1]);
    expect(plain.stderr).to.include('"tracing" stays off').and.include('npm install');
    const { code, stderr } = await run(alone, 'app.cjs', { telemetry: true });
    expect(code).to.equal(1);
    expect(stderr).to.include('LANTERN_MISSING_PEER').and.include(' @opentelemetry/sdk-trace@"');
  });

  it('a bundle with it sends all signals', async () => {
    const collector = await startCollector();
    const telemetry = { endpoint: collector.url };
    const { code, stderr, lines } = await run(await bundle(project({})), 'app.cjs', { telemetry });
    expect([code, stderr]).to.eql([0, '']);
    const traceIds = [...collector.spans, ...collector.logs].map(({ traceId }) => traceId);
    expect(traceIds).to.eql([lines()[0].trace_id, lines()[0].trace_id]);
    expect(collector.points('http.server.request.duration')).to.have.length(1);
  });

  it('an import with too old an API names the range and the fix', async () => {
    const args = ['--input-type=module', '-e', "import '@koa-lantern/otel'"];
    const script = startNode(args, { cwd: project({ api: '1.0.4' }) });
    expect(await script.exited).to.equal(1);
    expect(script.stderr)
      .to.include('LANTERN_UNSUPPORTED_PEER')
      .and.match(/needs @opentelemetry\/api >=.*, but 1\.0\.4 is installed\. Run: npm install/);
  });

  it('an old part of the SDK is refused only if the settings need it', async () => {
    const { url: endpoint, spans } = await startCollector();
    const directory = project({ 'sdk-logs': '0.57.2' });
    const without = await run(directory, 'app.mjs', { telemetry: { endpoint, logs: false } });
    expect([without.code, spans.length]).to.eql([0, 1]);
    const { stderr } = await run(directory, 'app.mjs', { telemetry: { endpoint } });
    expect(stderr).to.include('but 0.57.2 is installed').and.include('set "logs" to false');
  });
});
