import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import { openapi } from '@koa-lantern/openapi';
import mount from 'koa-mount';
import { send, serve } from '../../../test/support/http.js';
import { ROOT } from '../../../test/support/process.js';
import { answer, expectValid, INFO } from './support.js';

const pings = () => new Router().get('/ping', answer);

/** Follows the page's links as a browser would, and calls the document's one route. */
async function expectWorking(pageUrl) {
  const page = await send(pageUrl);
  const links = [...page.text.matchAll(/(?:href|src|data-document)="(.*?)"/g)];
  const urls = links.map(([, link]) => new URL(link, pageUrl));
  expect(urls).to.have.length(6);
  for (const url of urls) expect((await send(url)).status, url.href).to.equal(200);
  const documentUrl = urls.find(({ pathname }) => pathname.endsWith('.json'));
  const { servers, paths } = await expectValid((await send(documentUrl)).json());
  const base = new URL(servers[0].url, documentUrl).href.replace(/\/$/, '');
  expect((await send(base + Object.keys(paths)[0])).json()).to.eql({ ok: true });
}

describe('openapi', () => {
  it('serves the page and the routes that were added after it', async () => {
    const { url } = await serve(openapi(INFO), pings().routes());
    await expectWorking(`${url}/docs`);
    await expectWorking(`${url}/docs/`);
  });

  it('serves at other paths', async () => {
    const paths = { uiPath: '/a/b/ui', documentPath: '/spec/v1.json' };
    const { url } = await serve(openapi({ ...INFO, ...paths }), pings().routes());
    await expectWorking(`${url}/a/b/ui`);
    expect((await send(`${url}/docs`)).status).to.equal(404);
  });

  it('works behind a prefix that is cut off before it', async () => {
    const strip = (ctx, next) =>
      /^\/shop\//.test(ctx.url) && ((ctx.url = ctx.url.slice(5)), next());
    const { url } = await serve(strip, openapi(INFO), pings().routes());
    await expectWorking(`${url}/shop/docs`);
  });

  it('works in a mounted app', async () => {
    const app = new Koa();
    app.use(openapi({ ...INFO, app, uiPath: '/' })).use(pings().routes());
    const { url } = await serve(mount('/v1', app));
    expect((await send(`${url}/v1`)).headers.location).to.equal('./v1/');
    await expectWorking(`${url}/v1/`);
  });

  it('works mounted apart from the routes', async () => {
    const { url } = await serve(mount('/meta/x', openapi(INFO)), pings().routes());
    await expectWorking(`${url}/meta/x/docs`);
  });

  it('works with a mounted router, and says so if it was not given', async () => {
    const router = pings();
    const routes = mount('/v1', router.routes());
    const told = await serve(openapi({ ...INFO, routers: [{ prefix: '/v1', router }] }), routes);
    await expectWorking(`${told.url}/docs`);
    const { url, emitted } = await serve(openapi(INFO), routes);
    expect((await send(`${url}/openapi.json`)).status).to.equal(500);
    expect(emitted[0].code).to.equal('LANTERN_NO_ROUTER');
  });

  it('leaves all other requests to the app', async () => {
    const { url } = await serve(openapi(INFO), answer);
    for (const path of ['/docs/package.json', '/docs/index.html', '/docsx', '/docs/a/start.js']) {
      expect((await send(url + path)).json()).to.eql({ ok: true });
    }
    expect((await send(`${url}/docs`, { method: 'POST' })).json()).to.eql({ ok: true });
  });

  it('answers 304 for what the browser has, and HEAD with no body', async () => {
    const { url } = await serve(openapi(INFO), pings().routes());
    const TYPES = {
      '/openapi.json': 'application/json',
      '/docs': 'text/html',
      '/docs/swagger-ui-bundle.js': 'javascript',
      '/docs/swagger-ui.css': 'text/css',
    };
    for (const [path, type] of Object.entries(TYPES)) {
      const { headers, text } = await send(url + path, { method: 'HEAD' });
      expect(headers['content-type']).to.include(type);
      expect([headers['cache-control'], text]).to.eql(['no-cache', '']);
      const ask = (etag) => send(url + path, { headers: { 'if-none-match': etag } });
      expect([(await ask(headers.etag)).status, (await ask('"old"')).status]).to.eql([304, 200]);
    }
  });

  it('escapes the title, and lets the page call only the servers that were named', async () => {
    const flows = { clientCredentials: { tokenUrl: 'https://id.example/token', scopes: {} } };
    const { url } = await serve(
      openapi({
        ...{ title: '</title><b>&', version: '1', servers: [{ url: 'https://api.example/v1' }] },
        securitySchemes: { id: { type: 'oauth2', flows } },
      }),
    );
    const { text, headers } = await send(`${url}/docs`);
    expect(text).to.include('<title>&#60;/title&#62;&#60;b&#62;&#38;</title>');
    expect(headers['content-security-policy'].split('; ')).to.include.members([
      "default-src 'none'",
      "script-src 'self'",
      "connect-src 'self' https://api.example https://id.example",
    ]);
  });

  it('needs swagger-ui-dist only for the page', async () => {
    const { url } = await serve(openapi({ ...INFO, uiPath: false }), pings().routes());
    expect((await send(`${url}/docs`)).status).to.equal(404);

    const folder = mkdtempSync(join(tmpdir(), 'lantern-openapi-'));
    try {
      for (const name of ['dist', 'package.json']) {
        cpSync(join(ROOT, 'packages/openapi', name), join(folder, name), { recursive: true });
      }
      mkdirSync(join(folder, 'node_modules'));
      const scope = 'node_modules/@koa-lantern';
      symlinkSync(join(ROOT, scope), join(folder, scope), 'junction');
      const script = `import('./dist/index.js').then(({ openapi }) => {
        openapi({ title: 'a', version: '1', uiPath: false });
        try { openapi({ title: 'a', version: '1' }); } catch (error) { console.log(error.message); }
      })`;
      const options = { cwd: folder, encoding: 'utf8', env: {} };
      const output = execFileSync(process.execPath, ['-e', script], options);
      expect(output).to.include('npm install swagger-ui-dist');
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  const BAD = [
    [{ title: undefined }, 'give "title" and "version"'],
    [{ uiPath: 'docs' }, '"uiPath" must be a path'],
    [{ documentPath: '/a/../b' }, '"documentPath" must be a path'],
    [{ documentPath: '/docs' }, 'which Swagger UI needs'],
    [{ routers: [pings().routes()] }, '"routers" must be'],
    [{ tags: ['orders'] }, '"tags" must be'],
    [{ tags: [{ name: 'a' }, { name: 'a' }] }, 'with each name once'],
    [{ securitySchemes: { a: { type: 'bearer' } } }, '"securitySchemes" must be'],
  ];
  for (const [options, message] of BAD) {
    it(`refuses a bad ${Object.keys(options)}: ${message}`, () => {
      expect(() => openapi({ ...INFO, ...options })).to.throw(message);
    });
  }
});
