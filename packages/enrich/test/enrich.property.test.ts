import { allEnrichers, clientIp, enrich } from '@koa-lantern/enrich';
import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../test/support/property.js';
import { JWT, serve } from './support.js';

describe('enrich, for any request', () => {
  it('fails no enricher and no request on odd headers and targets', async () => {
    const names = `host x-request-id x-correlation-id traceparent x-forwarded-for forwarded
      x-forwarded-host x-forwarded-proto x-real-ip user-agent sec-ch-ua sec-ch-ua-mobile
      sec-ch-ua-platform x-client-id x-client-version content-type cookie set-cookie referer
      authorization __proto__ constructor`.split(/\s+/);
    const pieces = [...'"\\,;=:[]%@/?#& \t\xff', '::', '::ffff:', '10.0.0.1', 'for=', '%zz', JWT];
    const text = fc
      .array(fc.oneof(fc.constantFrom(...pieces), fc.string(), fc.ipV6()), { maxLength: 8 })
      .map((parts) => parts.join(''));
    const target = fc
      .tuple(fc.constantFrom('/', '/?', '//', 'http://'), text)
      .map((parts) => parts.join('').replace(/[^!-~]/g, ''));
    const headers = fc.array(fc.tuple(fc.constantFrom(...names), text), { maxLength: 12 });

    const ranges = { trustProxy: ['loopback', 'private'] };
    const apps = await Promise.all(
      [{}, ranges, { ...ranges, header: 'Forwarded' }, { trustProxy: 2, header: 'X-Real-IP' }].map(
        (options) =>
          serve(enrich({ enrichers: [...allEnrichers(), clientIp(options)] }), { proxy: true }),
      ),
    );
    let served = 0;
    await check(
      fc.asyncProperty(fc.nat(3), target, headers, async (which, path, pairs) => {
        const lines = pairs.map(([name, value]) => `${name}: ${value}`);
        const { status } = await apps[which].raw(`GET ${path} HTTP/1.0`, ...lines);
        // 400 is Node's own parser refusing the request.
        expect(status).to.be.oneOf([200, 400]);
        expect(apps[which].errors).to.eql([]);
        if (status === 200) served++;
      }),
    );
    expect(served).to.be.above(200);
  });
});
