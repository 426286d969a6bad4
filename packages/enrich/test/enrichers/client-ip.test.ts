import { clientIp, enrich } from '@koa-lantern/enrich';
import { expect } from 'chai';
import { serve } from '../support.js';

const PEER = '127.0.0.1';
const CLIENT = '203.0.113.7';
const FORGED = '198.51.100.66';
const proxies = { trustProxy: ['loopback', '10.0.0.0/8', '2001:db8:ffff::/48'] };
const xff = (value) => ({ 'x-forwarded-for': value });

async function addressOf(options, headers, settings = {}) {
  const app = await serve(enrich({ enrichers: [clientIp(options)] }), settings);
  return (await app.context(headers)).clientIp;
}

describe('clientIp', () => {
  const everyHeader = { ...xff(FORGED), forwarded: `for=${FORGED}`, 'cf-connecting-ip': FORGED };
  for (const options of [
    {},
    { header: 'CF-Connecting-IP' },
    { trustProxy: 0 },
    { trustProxy: [] },
    { trustProxy: 'private' },
    { trustProxy: '10.0.0.0/8', header: 'Forwarded' },
    { trustProxy: '10.0.0.0/8', header: 'CF-Connecting-IP' },
  ]) {
    it(`believes no header of an untrusted peer, with ${JSON.stringify(options)}`, async () => {
      expect(await addressOf(options, everyHeader)).to.equal(PEER);
    });
  }

  for (const [value, expected] of [
    ['203.0.113.7:51234', CLIENT],
    ['[2001:db8::1]:443', '2001:db8::1'],
    ['2001:db8::1', '2001:db8::1'],
    ['[2001:DB8:0:0:0:0:0:1]', '2001:db8::1'],
    ['::ffff:203.0.113.7', CLIENT],
    ['[::ffff:cb00:7107]:80', CLIENT],
    ['fe80::1%eth0', 'fe80::1'],
    ['unknown', PEER],
    ['0x7f.1', PEER],
    ['203.0.113.256', PEER],
    ['', PEER],
  ]) {
    it(`reads "${value}" as ${expected}, however trust is given`, async () => {
      expect(await addressOf(proxies, xff(value))).to.equal(expected);
      expect(await addressOf({ trustProxy: 1 }, xff(value))).to.equal(expected);
      expect(await addressOf({}, xff(value), { proxy: true })).to.equal(expected);
    });
  }

  for (const [remoteAddress, expected] of [
    ['::ffff:203.0.113.7', CLIENT],
    ['fe80::1%eth0', 'fe80::1'],
    [undefined, undefined],
  ]) {
    it(`reads the socket address ${remoteAddress} as ${expected}`, async () => {
      const app = await serve([
        (ctx, next) => {
          Object.defineProperty(ctx.req.socket, 'remoteAddress', { value: remoteAddress });
          return next();
        },
        enrich({ enrichers: [clientIp(proxies)] }),
      ]);
      expect((await app.context(xff(FORGED))).clientIp).to.equal(expected);
    });
  }

  it('walks from the right to the first address that is no proxy', async () => {
    const chain = [`${FORGED}, ${CLIENT}`, '[2001:db8:ffff::2]:80, ::ffff:10.1.1.1'];
    expect(await addressOf(proxies, xff(chain))).to.equal(CLIENT);
    expect(await addressOf(proxies, xff('10.0.0.2, 10.0.0.1'))).to.equal('10.0.0.2');
  });

  it('does not look beyond a hop without an address', async () => {
    expect(await addressOf(proxies, xff(`${FORGED}, unknown, 10.0.0.1`))).to.equal('10.0.0.1');
  });

  it('takes a range in IPv4-mapped form', async () => {
    expect(await addressOf({ trustProxy: '::ffff:127.0.0.0/104' }, xff(CLIENT))).to.equal(CLIENT);
  });

  it('counts hops from the right', async () => {
    const headers = xff(`${FORGED}, ${CLIENT}, 192.0.2.1`);
    expect(await addressOf({ trustProxy: 2 }, headers)).to.equal(CLIENT);
    expect(await addressOf({ trustProxy: 5 }, xff(CLIENT))).to.equal(CLIENT);
  });

  it('never reads the header that the proxy does not write', async () => {
    const forwarded = { ...proxies, header: 'Forwarded' };
    expect(await addressOf(proxies, { ...everyHeader, ...xff(CLIENT) })).to.equal(CLIENT);
    expect(await addressOf(proxies, { forwarded: `for=${FORGED}` })).to.equal(PEER);
    expect(await addressOf(forwarded, { ...everyHeader, forwarded: `for=${CLIENT}` })).equal(
      CLIENT,
    );
    expect(await addressOf(forwarded, xff(FORGED))).to.equal(PEER);
  });

  for (const [forwarded, expected] of [
    [`for=${FORGED}, For="${CLIENT}:80";proto=https, by=_a; for=10.0.0.1`, CLIENT],
    ['for="[2001:db8::1]:_port"', '2001:db8::1'],
    [`for="${FORGED}, for=${CLIENT}`, CLIENT],
    [`for=${CLIENT};host="a,for=${FORGED};x="`, CLIENT],
    [`for=${CLIENT};host="a\\",for=${FORGED};x=\\\\"`, CLIENT],
    [`for=${CLIENT};for=${FORGED}`, PEER],
    [`for=${FORGED}, proto=https`, PEER],
    [`for=${FORGED}, for=_hidden`, PEER],
  ]) {
    it(`reads Forwarded: ${forwarded} as ${expected}`, async () => {
      expect(await addressOf({ ...proxies, header: 'Forwarded' }, { forwarded })).equal(expected);
    });
  }

  it('reads one address from a named header, whatever the hop count', async () => {
    const headers = { ...xff(FORGED), 'cf-connecting-ip': [FORGED, CLIENT] };
    const header = 'CF-Connecting-IP';
    expect(await addressOf({ trustProxy: 2, header }, headers)).to.equal(CLIENT);
    expect(await addressOf({ ...proxies, header }, headers)).to.equal(CLIENT);
    expect(await addressOf({ header }, headers, { proxy: true })).to.equal(CLIENT);
  });

  it("follows Koa's proxy settings unless trustProxy is given", async () => {
    const headers = { ...xff(`${FORGED}, ${CLIENT}`), 'x-real-ip': '192.0.2.1' };
    const realIp = { proxy: true, proxyIpHeader: 'X-Real-IP' };
    expect(await addressOf({}, headers, { proxy: true })).to.equal(FORGED);
    expect(await addressOf({}, headers, { proxy: true, maxIpsCount: 1 })).to.equal(CLIENT);
    expect(await addressOf({}, headers, realIp)).to.equal('192.0.2.1');
    expect(await addressOf(proxies, headers, realIp)).to.equal('192.0.2.1');
    expect(await addressOf({ trustProxy: false }, headers, { proxy: true })).to.equal(PEER);
  });
});
