import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { listen } from '../../../test/support/http.js';
import { ROOT, startNode } from '../../../test/support/process.js';
import { directoryWith } from './support.js';

const APP = `
import { once } from 'node:events';
import Koa from 'koa';
import { lantern, loadConfig } from '@koa-lantern/preset';

const stack = process.argv[2] === 'bare' ? lantern() : lantern(loadConfig());
const server = new Koa().use(stack).listen(0, '127.0.0.1');
await once(server, 'listening');
for (const path of ['/health', '/quiet', '/orders?badge=b77b']) {
  await (await fetch('http://127.0.0.1:' + server.address().port + path)).text();
}
await once(server.close(), 'close');
await stack.telemetry?.shutdown();
`;

const TYPED = `
import { createContainer } from 'awilix';
import Koa from 'koa';
import { createLogger } from '@koa-lantern/logging';
import { lantern, loadConfig, prepareLantern } from '@koa-lantern/preset';

const app = new Koa();
const config = loadConfig();
app.use(lantern()).use(lantern(config));
app.use(lantern({ ...config, container: createContainer(), logger: createLogger() }));
app.use(lantern({ ...config, logging: { ...config.logging, requestBody: (ctx) => ctx.status > 0 } }));
const shared = prepareLantern({ ...config, logger: { level: 'warn' }, destination: process.stderr });
const stack = lantern({ ...shared, logger: shared.logger.child({ app: 'admin' }) });
app.use(stack).use((ctx) => ctx.log.info(ctx.state.requestContext.requestId));
await stack.telemetry?.shutdown();
// @ts-expect-error No enricher has this name.
lantern({ enrich: { enrichers: ['clientIP'] } });
`;

/** A project that has copies of our packages, and links to all others but those left out. */
function project(files, without = []) {
  const directory = directoryWith({ 'app.mjs': APP, ...files });
  const modules = join(directory, 'node_modules');
  mkdirSync(modules);
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (name === '@koa-lantern' || without.includes(name)) continue;
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name), 'junction');
  }
  for (const name of readdirSync(join(ROOT, 'packages'))) {
    const filter = (path) => !/[/\\](?:test|src)$|\.map$/.test(path.slice(ROOT.length));
    const copy = { recursive: true, filter };
    cpSync(join(ROOT, 'packages', name), join(modules, '@koa-lantern', name), copy);
  }
  return directory;
}

async function run(cwd, args, env) {
  const started = startNode(args, { cwd, env });
  return { code: await started.exited, ...started };
}

describe('the preset in a process of its own', function () {
  this.timeout(90_000);

  describe('without OpenTelemetry and Ajv', () => {
    let directory;
    before(() => {
      const config = { excludePaths: ['/health'], tracing: { trust: false } };
      directory = project({ 'lantern.json': config }, ['@opentelemetry', 'ajv']);
    });

    it('logs to standard output with no options', async () => {
      const { code, stderr, lines } = await run(directory, ['app.mjs', 'bare']);
      expect([code, stderr, lines().length]).to.eql([0, '', 3]);
    });

    it('reads the working directory and the variables', async () => {
      const { lines } = await run(directory, ['app.mjs'], { LANTERN_REDACTION__KEYS: 'badge' });
      expect(lines().map(({ req }) => req.url)).to.eql(['/quiet', '/orders?badge=[REDACTED]']);
    });

    it('says what to install for telemetry', async () => {
      const { code, stderr } = await run(directory, ['app.mjs'], { LANTERN_TELEMETRY: 'true' });
      expect(code).to.equal(1);
      expect(stderr).to.include('LANTERN_MISSING_PEER');
      expect(stderr).to.match(/npm install @opentelemetry\/api@".* @opentelemetry\/sdk-logs@"/);
    });

    it('says so if Node cannot require an ES module', async () => {
      const args = ['--no-experimental-require-module', 'app.mjs'];
      const { stderr } = await run(directory, args, { LANTERN_TELEMETRY: 'true' });
      expect(stderr).to.include('"telemetry" needs require() of ES modules');
    });

    it('compiles without skipLibCheck', async () => {
      writeFileSync(join(directory, 'typed.mts'), TYPED);
      const options = '--strict --noEmit --module nodenext --target es2023 --types node'.split(' ');
      const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
      const { code, stdout } = await run(directory, [tsc, ...options, 'typed.mts']);
      expect([code, stdout]).to.eql([0, '']);
    });
  });

  it('sends telemetry as a file and the standard variables say', async () => {
    const received = { '/v1/traces': '', '/v1/logs': '', '/v1/metrics': '' };
    const collector = await listen(async (request, response) => {
      received[request.url] += Buffer.concat(await request.toArray()).toString();
      response.setHeader('Content-Type', 'application/json').end('{}');
    });
    const directory = project({
      'lantern.json': {
        excludePaths: ['/health'],
        redaction: { keys: ['badge'] },
        telemetry: { serviceName: 'from-file', serviceVersion: '7.7', protocol: 'http/json' },
        tracing: { excludePaths: ['/quiet'] },
      },
    });
    const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, OTEL_SERVICE_NAME: 'from-variable' };
    const { code, stderr, lines } = await run(directory, ['app.mjs'], env);
    expect([code, stderr]).to.eql([0, '']);

    const { spans } = JSON.parse(received['/v1/traces']).resourceSpans[0].scopeSpans[0];
    expect(lines()).to.have.length(2);
    expect(spans.map(({ traceId }) => traceId)).to.eql([lines()[1].trace_id]);
    for (const text of Object.values(received)) {
      expect(text).to.include('"from-variable"').and.include('"7.7"');
      expect(text).not.to.match(/"from-file"|=b77b|\/health/);
    }
  });
});
