import { expect } from 'chai';
import supertest from 'supertest';
import { compile, expectValid, resolve } from '../../packages/openapi/test/support.js';
import { authorise, inChromium, originsOf, tryOut } from '../support/browser.js';
import { sharedGateway, startGateway, TIMEOUT_MS } from './support.js';

async function documentOf({ url }) {
  const api = supertest(url);
  const document = (await api.get('/openapi.json').expect(200)).body;
  const operations = Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, each]) => ({
      ...each,
      method,
      path,
      name: `${method} ${path}`,
    })),
  );
  return { api, document, operations };
}

describe('gateway: the OpenAPI document', function () {
  this.timeout(TIMEOUT_MS);
  const gateway = sharedGateway();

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

  it('has an introduction, and a summary and a described group for each route', async () => {
    const { document, operations } = await documentOf(await gateway());
    expect(document.info.description).to.include('Try it out');
    const groups = document.tags.filter(({ description }) => description).map(({ name }) => name);
    expect(groups).to.eql(['Logging', 'Login', 'Validation', 'Orders', 'Products']);
    for (const { name, summary, tags } of operations) {
      expect(summary, name).to.be.a('string');
      expect(groups, name).to.include.members(tags);
    }
    expect(new Set(operations.map(({ summary }) => summary)).size).to.equal(operations.length);
    const withLogin = operations.filter(({ security }) => security.length > 0);
    expect(withLogin.map(({ name }) => name)).to.eql(['get /info']);
    expect(document.components.securitySchemes).to.have.all.keys('Bearer');
  });

  it('has example requests that succeed, with replies as it describes them', async () => {
    const { api, document, operations } = await documentOf(await startGateway());
    const example = (each) => resolve(document, each).example;
    const call = async ({ name, method, path, parameters = [], requestBody, responses }, id) => {
      const media = requestBody?.content['application/json'];
      const body = media && (media.example ?? resolve(document, media.schema).examples[0]);
      const reply = await api[method](
        path.replace(/\{.*\}/, () => id ?? example(parameters[0])),
      ).send(body);
      expect(reply.status, `${name}: ${reply.text}`).to.be.within(200, 299);
      const accepts = compile(
        document,
        responses[reply.status].content[reply.type]?.schema ?? true,
      );
      expect(accepts(reply.body), JSON.stringify(accepts.errors)).to.equal(true);
      return reply.body;
    };
    // An upload has no example. The id of a job comes from the order before it.
    let last;
    for (const operation of operations.filter(({ path }) => path !== '/avatar')) {
      last = await call(operation, last?.jobId);
    }
  });

  it('has example errors that are the real ones', async () => {
    const { api, document } = await documentOf(await gateway());
    const order = { email: 'demo@example.com', sku: 'DEMO-2', quantity: 1 };
    const CALLS = [
      ['/orders', 422, () => api.post('/orders').send(order)],
      ['/orders', 400, () => api.post('/orders').send({ ...order, email: undefined })],
      ['/avatar', 400, () => api.post('/avatar').field('note', 'no image')],
      ['/echo', 400, () => api.post('/echo').type('json').send('{')],
      ['/stock/{sku}', 404, () => api.get('/stock/none')],
      ['/jobs/{id}', 404, () => api.get('/jobs/none')],
    ];
    for (const [path, status, request] of CALLS) {
      const reply = await request().expect(status);
      const [{ responses }] = Object.values(document.paths[path]);
      const { example } = resolve(document, responses[status]).content[reply.type];
      expect({ ...example, requestId: reply.body.requestId }).to.eql(reply.body);
    }
  });
});

inChromium('gateway: Swagger UI', (visit) => {
  it('shows the field errors of a product, and sends the token to /info alone', async () => {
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

    const info = await (await tryOut(page, 'GET', '/info')).execute();
    expect(JSON.parse(info.text).user.id).to.equal('ada');
    const withToken = requests.filter((request) => request.headers().authorization);
    expect(withToken.map((request) => [request.url(), request.headers().authorization])).to.eql([
      [`${url}/info`, `Bearer ${login.body.token}`],
    ]);
    const product = await supertest(url)
      .get('/products/1')
      .auth(login.body.token, { type: 'bearer' });
    expect(product.body.info.executed_by).to.equal('ada');
    expect(originsOf(requests)).to.eql([url]);
    // Chromium itself reports each reply of 400 or more, and this one is wanted.
    expect(errors.filter((error) => !error.includes('status of 400'))).to.eql([]);
  });

  it('shows each reply of a product route with its own status and code', async () => {
    const { page } = await visit(`${(await startGateway()).url}/docs`);
    const { block } = await tryOut(page, 'PUT', '/products/{id}');
    const shown = block.locator('.responses-table pre.example');
    await shown.first().waitFor();
    const examples = (await shown.allInnerTexts()).map((text) => JSON.parse(text));
    expect(examples.map((each) => `${each.status_code} ${each.code}`)).to.eql([
      ...['200 SUC-UPD-001', '400 VAL-001', '404 ERR-NF-002', '409 ERR-BIZ-002'],
      ...['422 ERR-IDM-001', '500 ERR-SRV-001'],
    ]);
  });
});
