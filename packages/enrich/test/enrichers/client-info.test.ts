import { clientInfo, enrich } from '@koa-lantern/enrich';
import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import { serve, serveEnrichers } from '../support.js';

const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) AppleWebKit/605.1.15 ' +
  '(KHTML, like Gecko) Version/17.4 Mobile/15E148 Safari/604.1';

async function infoFor(headers) {
  return (await (await serveEnrichers(clientInfo())).context(headers)).clientInfo;
}

describe('clientInfo', () => {
  it('names browser, OS and device', async () => {
    expect(await infoFor({ 'user-agent': IPHONE })).to.eql({
      userAgent: IPHONE,
      browser: { name: 'Safari', version: '17.4' },
      os: { name: 'iOS', version: '17.4' },
      device: { type: 'mobile', vendor: 'Apple', model: 'iPhone' },
      bot: false,
    });
  });

  it('knows a bot, and claims nothing without a user agent', async () => {
    expect(await infoFor({ 'user-agent': 'Googlebot/2.1' })).to.include({ bot: true });
    expect(await infoFor({})).to.eql({ bot: false });
  });

  it("reads client hints and the client's id and version", async () => {
    const info = await infoFor({
      'sec-ch-ua': '"Chromium";v="124", "Not;A=Brand";v="99"',
      'sec-ch-ua-mobile': '?0',
      'sec-ch-ua-platform': '"Windows"',
      'sec-ch-ua-platform-version': '"15.0.0"',
      'sec-ch-ua-model': '""',
      'x-client-id': 'shop-ios',
      'x-client-version': '2.1.0 (417)',
    });
    expect(info).to.include({ id: 'shop-ios', version: '2.1.0 (417)' });
    expect(info.hints).to.eql({
      brands: [{ name: 'Chromium', version: '124' }],
      mobile: false,
      platform: 'Windows',
      platformVersion: '15.0.0',
    });
  });

  it('leaves out malformed values and cuts a long user agent', async () => {
    const info = await infoFor({
      'user-agent': 'long '.repeat(1000),
      'sec-ch-ua': '"open',
      'sec-ch-ua-mobile': 'yes',
      'x-client-id': '<b>',
      'x-client-version': '1'.repeat(65),
    });
    expect(info).not.to.have.any.keys('hints', 'id', 'version');
    expect(info.userAgent.length).to.be.within(500, 512);
  });

  it('keeps no part of a secret that straddles the cut', async () => {
    const info = await infoFor({ 'user-agent': `${'long '.repeat(100)}4111111111111111` });
    expect(JSON.stringify(info)).to.contain('long').and.not.contain('4111');
  });

  it('parses a user agent again only after it has left the capped cache', async () => {
    const parsed = [];
    const { value, url, headers } = createRedactor();
    const redactor = { value, url, headers, text: (text) => (parsed.push(text), text) };
    const app = await serveEnrichers(clientInfo({ cacheSize: 2, redactor }));
    for (const agent of 'abacab') await app.get('/', { 'user-agent': agent });
    expect(parsed.join('')).to.equal('abcb');
  });

  it("does not show one request's changes to the next", async () => {
    const app = await serve([
      enrich({ enrichers: [clientInfo()] }),
      (ctx, next) => ((ctx.state.requestContext.clientInfo.browser.name += '!'), next()),
    ]);
    await app.get('/', { 'user-agent': IPHONE, 'x-client-id': 'first' });
    const { clientInfo: info } = await app.context({ 'user-agent': IPHONE });
    expect(info.browser.name).to.equal('Safari!');
    expect(info).not.to.have.property('id');
  });
});
