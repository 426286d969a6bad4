import Router from '@koa/router';
import { expect } from 'chai';
import { send } from '../../../test/support/http.js';
import { SECRET, serve } from './support.js';

describe("the logger's own headers", () => {
  for (const route of ['/:token/reset', '/reset/:token']) {
    it(`hide the secret parameter of ${route}`, async () => {
      const router = new Router().get(route, (ctx) => {
        ctx.redirect(`${ctx.path}/done`);
        ctx.log.info('in the handler');
      });
      const loggerOptions = { headers: ['referer', 'location'] };
      const { url, log } = await serve({ loggerOptions }, router.routes());
      const path = route.replace(':token', SECRET);
      await send(url + path, { headers: { referer: url + path } });
      await log.exchange();

      const masked = route.replace(':token', '[REDACTED]');
      const expected = [{ referer: url + masked }, { location: `${masked}/done` }];
      const headers = log.lines.map((line) => [line.requestHeaders, line.responseHeaders]);
      expect(headers).to.eql([expected, expected]);
      expect(log.text()).not.to.include(SECRET);
    });
  }
});
