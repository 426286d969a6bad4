import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT, startNode } from '../support/process.js';
import { addToApp, expectMaskedLine, linesOf, readJson, run } from '../packaging/support.js';
import { temporaryFolders, writeFiles } from '../packaging/support.js';

const TYPED = `
  import Koa from 'koa';
  import { lantern } from 'koa-lantern';
  import { requireContext } from 'koa-lantern/context';
  import { requestSchema } from 'koa-lantern/contracts';
  import { validate } from 'koa-lantern/validate';
  declare const require: (name: string) => { signIn(app: Koa): void };
  declare module 'koa-lantern/context' { interface RequestContext { plan?: 'free' | 'paid' } }
  const app = new Koa().use(lantern({ logging: { requestBody: true, responseBody: true } }));
  app.use((ctx, next) => {
    ctx.state.requestContext.plan = requireContext().plan ?? 'free';
    // @ts-expect-error: there is no such plan
    ctx.state.requestContext.plan = 'gold';
    return next();
  });
  new Koa().use(validate({ body: requestSchema.query() })).use((ctx) => {
    // @ts-expect-error: it is a list
    const filters: number | undefined = ctx.state.valid.body.data?.filters;
  });
  require('../sign-in.cjs').signIn(app);`;

/** Our keywords reach TypeBox's own options. */
const AUGMENTED = `
  import type { TSchemaOptions } from 'typebox' with { 'resolution-mode': 'import' };
  // @ts-expect-error: there is no such severity
  export const options: TSchemaOptions = { severity: 'loud' };`;

/** What a call throws, in a process of the app. */
async function errorOf(app, call) {
  const script = `Promise.resolve().then(() => ${call}).catch(({ code, message }) =>
    console.log(JSON.stringify({ code, message })))`;
  return (await linesOf(app, ['-e', script]))[0];
}

describe('a CommonJS app of years ago', function () {
  this.timeout(300_000);
  const folder = temporaryFolders();
  let app;
  before(() =>
    addToApp((app = folder('app')), [
      ...['koa@2.13.0', 'pino@8.21.0', 'koa-pino-logger@4.0.0', 'awilix@10.0.2', 'ajv@6.12.6'],
      ...['kysely@0.27.6', 'pg-boss@9.0.3', '@opentelemetry/api@1.7.0'],
      ...['@opentelemetry/sdk-logs@0.48.0', 'swagger-ui-dist@4.19.1'],
      ...['typescript@5.4.5', '@types/koa@2.13.12', '@types/node@20.11.30'],
    ]),
  );

  it('logs with single middlewares', async () => {
    expectMaskedLine(await linesOf(app, ['middlewares.cjs']));
  });

  it('logs with the preset and its own awilix', async () => {
    expectMaskedLine(await linesOf(app, ['scoped.cjs']));
  });

  it('keeps koa-pino-logger, whose line gains the ids, the bodies and the masks', async () => {
    expectMaskedLine(await linesOf(app, ['keeps-pino-http.cjs', 'koa-pino-logger']));
  });

  it('validates, although its own Ajv is older than ours', async () => {
    expectMaskedLine(await linesOf(app, ['-e', "require('./lazy-parts.cjs')()"]));
  });

  it('is told the range and the fix when it uses a part that needs a newer peer', async () => {
    expect(
      await errorOf(app, "require('koa-lantern/openapi').openapi({ title: 'a', version: '1' })"),
    )
      .to.include({ code: 'LANTERN_UNSUPPORTED_PEER' })
      .and.have.property('message')
      .that.includes('but 4.19.1 is installed. Run: npm install swagger-ui-dist@">=5.30.0 <6.0.0"');
    const database = '{ executeSql() {}, migrate: async () => [] }';
    const container = "require('awilix').createContainer()";
    const jobs = `require('koa-lantern/jobs').createJobs({ database: ${database}, container: ${container}, handlers: {} })`;
    expect((await errorOf(app, jobs)).message).to.match(/needs pg-boss >=10\..* but 9\.0\.3 is/);
    expect(await errorOf(app, "require('koa-lantern').lantern({ telemetry: true })"))
      .to.have.property('message')
      .that.includes('npm install @opentelemetry/');
  });

  it('compiles with TypeScript 5.4 in the mode commonjs', async () => {
    writeFiles(app, { 'typed.ts': TYPED });
    const options = '--strict --skipLibCheck --esModuleInterop --module commonjs --target es2020';
    await run(app, 'node_modules/.bin/tsc', ...options.split(' '), '--outDir', 'out', 'typed.ts');
    expectMaskedLine(await linesOf(app, ['out/typed.js']));
  });
});

describe('an app with Koa 2.15, pino 9 and awilix 12', function () {
  this.timeout(300_000);
  const folder = temporaryFolders();
  let app;
  before(() =>
    addToApp((app = folder('app')), [
      ...['koa@2.15.4', 'pino@9.14.0', 'pino-http@10.5.0', 'awilix@12.0.5', 'kysely@0.29.10'],
      ...['jest@30.5.2', 'serverless-http@4.0.0', '@types/koa@2.15.0', '@types/node@20.19.43'],
    ]),
  );

  it('logs with the preset and its own awilix', async () => {
    expectMaskedLine(await linesOf(app, ['scoped.cjs']));
  });

  it('keeps pino-http, whose line gains the ids, the bodies and the masks', async () => {
    expectMaskedLine(await linesOf(app, ['keeps-pino-http.cjs', 'pino-http']));
  });

  it('runs under Jest with no configuration', async () => {
    await run(app, 'node_modules/.bin/jest', '--no-cache');
    expectMaskedLine(readJson(app, 'lines.json'));
  });

  it('has its line out when the handler of serverless-http resolves', async () => {
    const env = { AWS_LAMBDA_FUNCTION_NAME: 'orders' };
    const { exited, lines } = startNode(['serverless.cjs'], { cwd: app, env });
    expect(await exited).to.equal(null);
    expectMaskedLine(lines());
  });

  const MODES = [
    ['node16', 'node16', 'cts'],
    ['nodenext', 'nodenext', 'mts'],
    ['preserve', 'bundler', 'ts'],
  ];
  for (const [module, resolution, extension] of MODES) {
    it(`compiles in the mode ${resolution}, our declarations included`, async () => {
      writeFiles(app, { [`typed.${extension}`]: TYPED + AUGMENTED });
      const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
      const options = `--strict --module ${module} --moduleResolution ${resolution} --types node`;
      await run(
        app,
        process.execPath,
        tsc,
        ...options.split(' '),
        '--outDir',
        'out',
        `typed.${extension}`,
      );
      if (extension === 'cts') expectMaskedLine(await linesOf(app, ['out/typed.cjs']));
      else expect(readdirSync(join(app, 'out'))).to.include(`typed.${extension.replace('t', 'j')}`);
    });
  }
});
