import { bodyParser } from '@koa/bodyparser';
import multer from '@koa/multer';
import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import { describeRoute, openapi } from '@koa-lantern/openapi';
import { upload, validate } from '@koa-lantern/validate';
import mount from 'koa-mount';
import Type from 'typebox';
import { authorise, inChromium, originsOf, tryOut } from '../../../test/support/browser.js';
import { serve } from '../../../test/support/http.js';
import { answer, INFO } from './support.js';

function serveShop() {
  const body = Type.Object({ sku: Type.String(), quantity: Type.Integer() });
  const files = Type.Object({ photo: upload() });
  const router = new Router()
    .post('/orders', bodyParser(), validate({ body }), answer)
    .get('/me', describeRoute({ security: [{ bearer: [] }] }), answer)
    .get('/feed', describeRoute({ security: [{ bearer: [] }, {}] }), answer)
    .post('/photos', multer().any(), validate({ files }), (ctx) => {
      ctx.body = { name: ctx.state.valid.files.photo.name, sent: ctx.get('Authorization') };
    });
  const app = new Koa();
  const securitySchemes = { bearer: { type: 'http', scheme: 'bearer' } };
  app.use(openapi({ ...INFO, app, securitySchemes })).use(router.routes());
  return serve(mount('/v1', app));
}

inChromium('Swagger UI in a mounted app', (visit) => {
  it("sends a body that lacks a field, and shows the server's errors", async () => {
    const { url } = await serveShop();
    const { page } = await visit(`${url}/v1/docs`);
    const { block, execute } = await tryOut(page, 'POST', '/orders');
    await block.locator('textarea').fill('{"quantity":"two"}');
    const { status, text } = await execute();
    expect(status).to.equal(400);
    expect(JSON.parse(text).errors.map(({ field }) => field)).to.have.members(['sku', 'quantity']);
  });

  it('has a padlock only where the app asks for a login, which closes on logging in', async () => {
    const { url } = await serveShop();
    const { page } = await visit(`${url}/v1/docs`);
    await page.locator('.opblock').first().waitFor();
    const pathsWith = (padlock) =>
      page.locator(`.opblock:has(${padlock}) [data-path]`).allInnerTexts();
    expect(await pathsWith('.authorization__btn')).to.eql(['/me', '/feed']);
    expect(await pathsWith('.locked')).to.eql([]);
    await authorise(page, 'abc');
    expect(await pathsWith('.locked')).to.eql(['/me', '/feed']);
  });

  it('uploads a file with the token, and takes no document from its query', async () => {
    const { url } = await serveShop();
    const { page, requests, errors } = await visit(`${url}/v1/docs?url=/other&configUrl=/other`);
    await authorise(page, 'abc');
    const { block, execute } = await tryOut(page, 'POST', '/photos');
    const file = { name: 'cat.txt', mimeType: 'text/plain', buffer: Buffer.from('meow') };
    await block.locator('input[type=file]').setInputFiles(file);
    expect(JSON.parse((await execute()).text)).to.eql({ name: 'cat.txt', sent: 'Bearer abc' });
    expect(await page.locator('.servers option').first().innerText()).to.equal(`${url}/v1`);
    expect(requests.map((request) => request.url())).not.to.include(`${url}/other`);
    expect(requests.find((request) => request.method() === 'POST').headers().accept).to.equal(
      '*/*',
    );
    expect(originsOf(requests)).to.eql([url]);
    expect(errors).to.eql([]);
  });
});
