import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { inChromium } from '../../../../test/support/browser.js';
import { FOLDER, lantern, line, save, timed } from '../logs.js';

const ids = { service: 'shop', requestId: 'r1' };

async function pageOf(lines, id = 'r1') {
  const { stdout } = await lantern(['trace', id, save(lines), '--html']);
  return pathToFileURL(join(FOLDER, save(stdout, 'trace.html'))).href;
}

inChromium('lantern trace --html', (visit) => {
  it('draws the timeline to scale, folds bodies, and loads nothing', async () => {
    const url = await pageOf([
      timed(25, 75, 'GET http://stock/a', ids),
      timed(0, 100, 'POST /orders', { ...ids, req: { body: '{"name":"Zoë"}' } }),
    ]);
    const { page, requests, errors } = await visit(url);
    const [outer, inner] = await Promise.all(
      (await page.locator('.bar').all()).map((bar) => bar.boundingBox()),
    );
    expect(inner.width / outer.width).to.be.closeTo(0.5, 0.01);
    expect((inner.x - outer.x) / outer.width).to.be.closeTo(0.25, 0.01);

    const body = page.getByText('"name": "Zoë"');
    expect(await body.isVisible()).to.equal(false);
    await page.locator('.step > summary').first().click();
    expect(await body.isVisible()).to.equal(true);
    await page.getByText('Request body').click();
    expect(await body.isVisible()).to.equal(false);
    expect(requests.map((request) => request.url())).to.eql([url]);
    expect(errors).to.eql([]);
  });

  it('shows logged markup as text', async () => {
    const text = `"'></title></style></pre><img/src=x><script>document.title='ran'</script>&lt;`;
    const side = { headers: { [text]: text }, body: text, bodyOmitted: text };
    const fields = { service: text, requestId: text, userId: text };
    const lines = [
      timed(0, 9, `GET /${text}`, {
        ...fields,
        req: side,
        res: side,
        err: { message: text, stack: text },
      }),
      line(5, { ...fields, msg: text, task: text, [text]: text }),
    ];
    const { page, requests, errors } = await visit(await pageOf(lines, text));
    expect(await page.title()).to.equal(`Trace ${text}`);
    expect(await page.locator('img, script').count()).to.equal(0);
    expect(await page.locator('pre').first().textContent()).to.equal(text);
    expect(requests).to.have.length(1);
    expect(errors).to.eql([]);
  });

  it('has a policy that stops a script, should one get in', async () => {
    const { page } = await visit(await pageOf([timed(0, 1, 'GET /', ids)]));
    await page.addScriptTag({ content: 'document.title = "ran"' }).catch(() => {});
    expect(await page.title()).to.equal('Trace r1');
  });
});
