import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect } from 'chai';
import { sendSampleTraffic } from '../../scripts/sample-traffic.js';
import { inChromium, originsOf } from '../support/browser.js';
import { send, until } from '../support/http.js';
import { freePort } from '../support/ports.js';
import { startNode } from '../support/process.js';
import { JSON_TYPE, startGateway, TIMEOUT_MS } from './support.js';

const MARKUP = '"><img src=x onerror=alert(1)></script><script>alert(2)</script>';
const HOSTILE = `${MARKUP}\u202e\x1b[2J`;

/** A request with hostile text in every field, and a line and a call of its own. */
function hostileLines() {
  const H = HOSTILE;
  const ids = {
    time: Date.now(),
    requestId: H,
    correlationId: H,
    userId: H,
    tenantId: H,
    service: H,
    hostname: H,
  };
  const side = {
    headers: { [H]: H, host: 'a.example', 'content-type': 'application/json' },
    body: JSON.stringify({ [H]: [H] }),
  };
  const err = { type: H, message: H, stack: `${H}\n    at ${H}`, cause: { message: H } };
  const req = {
    ...side,
    method: 'POST',
    url: `javascript:alert(3)//${H}?${H}=1`,
    route: `/${H}`,
    operation: H,
  };
  const res = {
    ...side,
    statusCode: 500,
    problem: { code: H, errors: [{ in: H, field: H, code: H }] },
  };
  return [
    { level: 40, ...ids, [H]: H, msg: H },
    {
      level: 50,
      ...ids,
      direction: 'outbound',
      req: { ...req, method: H },
      res,
      responseTime: 1,
      msg: H,
    },
    { level: 50, ...ids, req, res, err, responseTime: 2, msg: H },
  ];
}

inChromium('lantern ui, on the log of the gateway', (visit) => {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-ui-'));
  const [log, hostileLog] = ['gateway.log', 'hostile.log'].map((name) => join(folder, name));
  before(async function () {
    this.timeout(TIMEOUT_MS);
    const gateway = await startGateway({ UPSTREAM_URL: `http://127.0.0.1:${await freePort()}` });
    await sendSampleTraffic(gateway.url, 12, 20);
    await until(() => gateway.stdout.split('"job completed"').length > 3);
    await send(`${gateway.url}/echo?q=${encodeURIComponent(HOSTILE)}`, {
      body: JSON.stringify({ [HOSTILE]: HOSTILE }),
      headers: { ...JSON_TYPE, 'user-agent': MARKUP },
    });
    gateway.child.kill('SIGTERM');
    await gateway.exited;
    writeFileSync(log, gateway.stdout);
    writeFileSync(
      hostileLog,
      gateway.stdout +
        hostileLines()
          .map((line) => `${JSON.stringify(line)}\n`)
          .join(''),
    );
  });
  after(() => rmSync(folder, { recursive: true }));

  async function open(args, query = '', options = {}) {
    const command = startNode(['bin/lantern.js', 'ui', ...args]);
    const url = (await until(() => command.stdout.includes('\n') && command.stdout)).trim();
    const visited = await visit(url + query, options);
    const { page } = visited;
    const link = (name) => page.getByRole('link', { name }).first();
    const results = () => page.locator('.rows .badge').allInnerTexts();
    const parameter = (name) => new URL(page.url()).searchParams.get(name);
    return { ...visited, command, url, link, results, parameter, panel: page.locator('.panel') };
  }

  async function expectAccessible(page) {
    await page.locator('[aria-busy=true]').waitFor({ state: 'detached' });
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate('axe.run()');
    expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).to.eql(
      [],
    );
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).to.equal(
      true,
    );
  }

  it('filters and searches, and keeps both in the address', async () => {
    const { page, link, results, parameter } = await open([log]);
    await page.getByLabel('Status').fill('5xx');
    await until(async () => String(await results()) === '502,502');
    await page.reload();
    await until(async () => String(await results()) === '502,502');
    await link('Clear').click();
    await page.keyboard.press('/');
    await page.keyboard.type('gone-7');
    await until(async () => String(await results()) === '404,404,404,404');
    expect([parameter('q'), parameter('status')]).to.eql(['gone-7', null]);

    await page.getByLabel('Status').fill('2xx');
    await page.getByText('No requests match these filters').waitFor();
    await expectAccessible(page);
    await page.getByLabel('Status').fill('teapot');
    expect(await page.getByRole('alert').innerText()).to.match(/^The filter status takes a code/);
  });

  it("shows a request's bodies, headers, lines, error and waterfall", async () => {
    const { page, link, panel } = await open([log], '?route=/orders&status=202');
    await link('POST /orders').click();
    const body = panel.locator('.part', { hasText: 'Request body' });
    await body.getByText('"DEMO-1"').waitFor();
    await body.locator('.code summary').click();
    expect(await body.getByText('"DEMO-1"').isVisible()).to.equal(false);
    expect(await panel.innerText())
      .to.match(/authorization\s+(?:Bearer )?\[REDACTED\]/)
      .and.not.include('hunter2ZQ');
    await link(/^Lines/).click();
    await panel.getByText('asking the inventory').waitFor();
    await link('Waterfall').click();
    expect(await panel.locator('.waterfall').innerText()).to.match(
      /POST \/orders.*→ GET.*GET \/stock.*job confirmOrder/s,
    );

    await link('Clear').click();
    await link('POST /signup').click();
    await panel.locator('.error', { hasText: 'body.email: VAL-EML-001' }).waitFor();
    await link('GET /proxy/rates').click();
    await panel
      .locator('.error', { hasText: /could not be reached.*caused by.*ECONNREFUSED/s })
      .waitFor();
    await page.goBack();
    await panel.getByRole('heading', { name: /signup/ }).waitFor();
  });

  it('copies as curl, and saves as HAR, what the commands give', async () => {
    const { page, link, panel } = await open([log], '?route=/orders&status=202', {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await link('POST /orders').click();
    const id = await panel.locator('dt:text-is("requestId") + dd').innerText();
    async function printed(name) {
      const command = startNode(['bin/lantern.js', name, id, log]);
      await command.exited;
      return command.stdout.trim();
    }
    await page.getByRole('button', { name: 'Copy as curl' }).click();
    await panel.getByText('Masked: the header authorization').waitFor();
    expect(await until(() => page.evaluate('navigator.clipboard.readText()'))).to.equal(
      await printed('curl'),
    );
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      link('Save as HAR').click(),
    ]);
    expect(JSON.parse(readFileSync(await download.path(), 'utf8'))).to.eql(
      JSON.parse(await printed('har')),
    );
  });

  it('moves, compares and closes by keyboard', async () => {
    const { page, results, panel, parameter } = await open([log], '?route=/orders');
    await until(async () => (await results()).length === 5);
    await page.keyboard.press('j');
    await panel.getByRole('heading', { name: /422 POST/ }).waitFor();
    await page.keyboard.press('c');
    await panel.getByText('Now choose the other request').waitFor();
    await page.keyboard.press('ArrowDown');
    await panel.locator('del', { hasText: '"sku": "DEMO-2"' }).waitFor();
    await panel.locator('ins', { hasText: '"sku": "DEMO-1"' }).waitFor();
    await page.keyboard.press('Escape');
    await panel.waitFor({ state: 'detached' });
    expect(parameter('row')).to.equal(null);
  });

  it('selects a time by a drag in a chart', async () => {
    const { page, results, parameter } = await open([log]);
    const { length } = await until(async () => (await results()).length > 60 && results());
    const chart = page.locator('.u-over').first();
    const { x, y, width } = await until(
      async () => (await chart.boundingBox())?.width > 200 && chart.boundingBox(),
    );
    await page.mouse.move(x + width * 0.05, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.7, y + 20, { steps: 4 });
    await page.mouse.up();
    const [since, until_] = await until(
      () => parameter('since') && ['since', 'until'].map(parameter),
    );
    await until(async () => (await results()).length < length);
    const times = await page
      .locator('.rows time')
      .evaluateAll((all) => all.map(({ dateTime }) => dateTime));
    expect(times.length).to.be.above(0);
    expect(times.filter((time) => time < since || time >= until_)).to.eql([]);
  });

  it('leads from a route and from an error to their requests, and flags a field', async () => {
    const { page, link, results } = await open([log], '?view=routes');
    await link('POST /signup').click();
    await until(async () => String(await results()) === '400,400,400');
    await link('Clear').click();
    await link('Errors').click();
    await page
      .getByRole('row', { name: /could not be reached/ })
      .getByRole('link')
      .click();
    await until(async () => String(await results()) === '502');
    await link('Clear').click();
    await link('Fields').click();
    expect(
      await page
        .getByRole('row', { name: /buyer\.contact/ })
        .first()
        .innerText(),
    ).to.include('email');
    expect(await page.locator('main').textContent()).not.to.include('ada@example.com');
  });

  it('shows what a pipe brings, and says when the log or the server is gone', async () => {
    const { page, command, results } = await open([]);
    await page.getByText('No requests yet').waitFor();
    command.child.stdin.write(readFileSync(log));
    await until(async () => (await results()).length > 60);
    command.child.kill('SIGTERM');
    await page.getByRole('alert').getByText('does not answer').waitFor();

    const other = await open([]);
    other.command.child.stdin.end('no log\n');
    await other.page.getByRole('alert').getByText('no log lines').waitFor();
    await expectAccessible(other.page);
  });

  const SCREENS = {
    light: {},
    'dark and narrow': { colorScheme: 'dark', viewport: { width: 380, height: 700 } },
  };
  for (const [name, options] of Object.entries(SCREENS)) {
    it(`shows hostile text as text in each view, and passes axe: ${name}`, async function () {
      this.timeout(240_000);
      const { page, link, parameter, url, requests, errors } = await open(
        [hostileLog],
        '',
        options,
      );
      await link('javascript:alert').click();
      const row = Number(parameter('row'));
      const tabs = ['Request', 'Lines', 'Waterfall', 'Raw'].map((tab) => `row=${row}&tab=${tab}`);
      for (const query of [
        '',
        ...tabs,
        `row=${row}&with=${row - 1}`,
        'view=routes',
        'view=errors',
        'view=fields',
      ]) {
        await page.goto(`${url}?${query}`);
        await page
          .locator(query.startsWith('row') ? '.panel' : 'main')
          .getByText('<img src=x')
          .first()
          .waitFor({ state: 'attached' });
        expect(await page.locator('main').textContent(), query).not.to.match(
          /[\u202e\p{Cc}](?<!\n)/u,
        );
        expect(
          await page.locator('main img, main script, [href^=javascript]').count(),
          query,
        ).to.equal(0);
        await expectAccessible(page);
      }
      expect([errors, originsOf(requests)]).to.eql([[], [new URL(url).origin]]);
    });
  }
});
