import { expect } from 'chai';
import supertest from 'supertest';
import { compile, expectValid, resolve } from '../../packages/openapi/test/support.js';
import { authorise, inChromium, originsOf, tryOut } from '../support/browser.js';
import { startGateway, TIMEOUT_MS } from './support.js';

describe('gateway: the OpenAPI document', function () {
  this.timeout(TIMEOUT_MS);

  it('is valid, and has the schemas of the replies that are really sent', async () => {
    const api = supertest((await startGateway()).url);
    const document = await expectValid((await api.get('/openapi.json').expect(200)).body);
    const CALLS = [
      ['/products', 201, { data: { name: 'Wick', price: 1.5, category: 'lanterns' } }],
      ['/products', 400, { data: {} }],
      ['/products/query', 200, { data: {} }],
      ['/signup', 400, {}],
      ['/bookings', 201, { start: '2030-01-01T10:00:00Z', end: '2030-01-01T11:00:00Z' }],
      ['/orders', 202, { email: 'ada@example.com', sku: 'DEMO-1', quantity: 2 }],
    ];
    for (const [path, status, body] of CALLS) {
      const reply = await api.post(path).send(body).expect(status);
      const { content } = resolve(document, document.paths[path].post.responses[status]);
      const accepts = compile(document, content[reply.type].schema);
      expect(accepts(reply.body), JSON.stringify(accepts.errors)).to.equal(true);
    }
    for (const path of ['/signup', '/avatar']) {
      expect(document.paths[path].post.responses).to.include.keys('201').and.not.any.keys('200');
    }
    const names = ['EnvelopeInfo', 'Product', 'ProductData', 'ProductChanges'];
    expect(document.components.schemas).to.include.keys(names);
    expect(JSON.stringify(document).match(/"transaction_id":/g)).to.have.length(1);
  });
});

inChromium('gateway: Swagger UI', (visit) => {
  it('authorises, sends a bad product and shows its field errors, all on one origin', async () => {
    const { url } = await startGateway();
    const login = await supertest(url).post('/login').send({ username: 'ada', password: 'any' });
    const { page, requests, errors } = await visit(`${url}/docs`);

    await authorise(page, login.body.token);
    const { block, execute } = await tryOut(page, 'POST', '/products');
    await block.locator('textarea').fill('{ "data": { "name": "", "price": -1 } }');
    const { status, text } = await execute();
    if (process.env.SCREENSHOT) {
      const [top, end] = await Promise.all(
        [block, block.locator('.live-responses-table')].map((each) => each.boundingBox()),
      );
      await page.setViewportSize({ width: 1280, height: Math.ceil(end.y + end.height - top.y) });
      await block.evaluate((element) => element.scrollIntoView());
      await page.screenshot({ path: process.env.SCREENSHOT });
    }

    const reply = JSON.parse(text);
    expect([status, reply.code]).to.eql([400, 'VAL-001']);
    const fields = reply.error[0].error_details.field_errors.map(({ field }) => field);
    expect(fields).to.have.members(['name', 'price', 'category']);
    const sent = requests.find((request) => request.method() === 'POST');
    expect(sent.headers().authorization).to.equal(`Bearer ${login.body.token}`);
    expect(reply.info.executed_by).to.equal('ada');
    expect(originsOf(requests)).to.eql([url]);
    // Chromium itself reports each reply of 400 or more, and this one is wanted.
    expect(errors.filter((error) => !error.includes('status of 400'))).to.eql([]);
  });
});
