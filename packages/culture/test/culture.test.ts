import { captureContext, currentContext, runWithContext } from '@koa-lantern/context';
import {
  culture,
  defaultProviders,
  fromAcceptLanguage,
  fromClaim,
  fromCookie,
  fromQuery,
  fromRouteParam,
} from '@koa-lantern/culture';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import Router from '@koa/router';
import { expect } from 'chai';
import { connect, send, until } from '../../../test/support/http.js';
import { contextOf, logIn, serve, showContext } from './support.js';

const choiceOf = async (...args) => {
  const { culture, cultureSource } = await contextOf(...args);
  return `${culture} by ${cultureSource}`;
};

describe('culture providers', () => {
  it('are asked in order, and a bad value falls through', async () => {
    const request = { path: '/?culture=id', cookie: 'culture=de', 'accept-language': 'fr' };
    const choose = (change, user = { language: 'ja' }) =>
      choiceOf({}, Object.assign(request, change), logIn(user));
    expect(await choose({})).to.equal('id by query');
    expect(await choose({ path: '/?culture=%0d%0a%ff' })).to.equal('de by cookie');
    expect(await choose({ cookie: 'culture=sv' })).to.equal('fr by accept-language');
    expect(await choose({ 'accept-language': '*' })).to.equal('ja by claim');
    expect(await choose({}, { language: 7, locale: 'de_AT' })).to.equal('de by claim');
    expect(await choose({}, { claims: { locale: 'id' } })).to.equal('id by claim');
    expect(await choose({}, 'a-token')).to.equal('en by fallback');
  });

  it('can be reordered, renamed and extended', async () => {
    const request = { path: '/?lang=de&lang=fr', cookie: 'lang=ja', 'accept-language': 'fr' };
    const choose = (...providers) =>
      choiceOf({ providers, fallback: 'ja' }, request, logIn({ lng: 'id' }));
    expect(await choose(fromClaim('lng'), fromAcceptLanguage())).to.equal('id by claim');
    expect(await choose(fromQuery('lang'))).to.equal('de by query');
    expect(await choose(fromCookie('lang'))).to.equal('ja by cookie');
    expect(
      await choose({ name: 'tenant', read: () => ['sv', 'de'] }, ...defaultProviders()),
    ).to.equal('de by tenant');
    expect(await choose()).to.equal('ja by fallback');
  });

  it('read a route parameter only on request', async () => {
    const routes = new Router().get('/:culture/cart', showContext).routes();
    const request = { path: '/id/cart' };
    expect(await choiceOf({ providers: [fromRouteParam()] }, request, routes)).to.equal(
      'id by route',
    );
    expect(await choiceOf({}, request, routes)).to.equal('en by fallback');
  });

  it('see a later login, also after the culture was read and in the log', async () => {
    const lines = [];
    const logger = createLogger({}, { write: (line) => lines.push(JSON.parse(line)) });
    const early = (_ctx, next) => (logger.info('early'), next());
    await contextOf({}, {}, httpLogger({ logger }), early, logIn({ locale: 'id-ID' }));
    await until(() => lines[1]);
    expect(lines.map((line) => line.culture)).to.eql(['en', 'id']);
  });

  it('are asked once if they say so, and may read the culture themselves', async () => {
    let calls = 0;
    const read = () => (calls++, currentContext().culture && 'id');
    expect(await choiceOf({ providers: [{ name: 'own', once: true, read }] })).to.equal(
      'id by own',
    );
    expect(calls).to.equal(1);
  });

  it('fall through when they throw or are async, and are reported once', async () => {
    const providers = [
      { name: 'broken', read: (ctx) => ctx.state.tenant.language },
      { name: 'slow', read: () => Promise.reject(new Error('x')) },
      fromQuery(),
    ];
    const { url, emitted } = await serve(
      culture({ supported: ['en', 'id'], providers }),
      showContext,
    );
    expect((await send(`${url}/?culture=id`)).json().culture).to.equal('id');
    await until(() => emitted.length > 1);
    expect(emitted.map((error) => error.code ?? error.name)).to.eql([
      'TypeError',
      'LANTERN_ASYNC_PROVIDER',
    ]);
  });

  it('survive a target that Koa cannot parse', async () => {
    const { port, emitted } = await serve(culture({ supported: ['en'] }), showContext);
    const connection = await connect(port, 'GET http://[/?culture=id HTTP/1.1\r\nHost: a\r\n\r\n');
    await until(() => connection.received.includes('"culture":"en"'));
    expect(emitted).to.eql([]);
  });

  it('give way to an assigned culture', async () => {
    const assign = (_ctx, next) => ((currentContext().culture = 'de'), next());
    expect(await choiceOf({}, { 'accept-language': 'id' }, assign)).to.equal('de by assigned');
  });
});

describe('culture', () => {
  it('works once when mounted twice, and skips excluded paths', async () => {
    const second = culture({ supported: ['de'] });
    expect(await choiceOf({}, {}, second)).to.equal('en by fallback');
    const context = await contextOf({ excludePaths: ['/health'] }, { path: '/health' });
    expect(context).not.to.have.any.keys('culture', 'timeZone');
  });

  it('keeps concurrent requests apart', async () => {
    const supported = ['en', 'id', 'de', 'fr'];
    const { url } = await serve(culture({ supported }), logIn({}), showContext);
    const replies = await Promise.all(supported.map((tag) => send(`${url}/?culture=${tag}`)));
    expect(replies.map((reply) => reply.json().culture)).to.eql(supported);
  });

  it('travels in a snapshot', async () => {
    let snapshot;
    const capture = (_ctx, next) => ((snapshot = captureContext()), next());
    await contextOf({}, { 'accept-language': 'id', 'x-timezone': 'Asia/Jakarta' }, capture);
    expect(runWithContext(snapshot, currentContext)).to.include({
      culture: 'id',
      timeZone: 'Asia/Jakarta',
    });
  });

  it('refuses bad options at creation', () => {
    const supported = ['en'];
    const BAD = [
      [undefined, '"options"'],
      [{}, '"supported"'],
      [{ supported: [] }, '"supported"'],
      [{ supported: ['english'] }, 'BCP 47'],
      [{ supported: ['en_US'] }, 'BCP 47'],
      [{ supported, fallback: 'id' }, 'one of en'],
      [{ supported, providers: [fromQuery] }, 'a provider'],
      [{ supported, providers: [{ name: 'a', read() {}, vary: 'Host' }] }, 'a provider'],
      [{ supported, fallbackTimeZone: 'Mars/Base' }, 'IANA'],
      [{ supported, default: 'en' }, 'there is no option'],
    ];
    for (const [options, text] of BAD) expect(() => culture(options)).to.throw(TypeError, text);
    expect(() => fromQuery('')).to.throw(TypeError, '"name"');
  });
});

describe('the time zone', () => {
  const zoneOf = async (name) =>
    (await contextOf({ fallbackTimeZone: 'Europe/Oslo' }, { 'x-timezone': name })).timeZone;

  for (const name of [
    'UTC',
    'Asia/Kolkata',
    'Asia/Calcutta',
    'Etc/GMT+7',
    'America/Port-au-Prince',
    'CET',
  ]) {
    it(`accepts ${name} as it is`, async () => expect(await zoneOf(name)).to.equal(name));
  }
  for (const name of [
    'Etc/Unknown',
    '',
    'Mars/Base',
    '+07:00',
    'IST',
    'UTC, UTC',
    'A'.repeat(65),
  ]) {
    it(`falls back from "${name}"`, async () => expect(await zoneOf(name)).to.equal('Europe/Oslo'));
  }

  it('mends the letter case', async () => {
    expect(await zoneOf('asia/jakarta')).to.equal('Asia/Jakarta');
  });

  it('comes from another header, or from none', async () => {
    const headers = { 'x-timezone': 'Asia/Tokyo', 'time-zone': 'Asia/Dubai' };
    expect((await contextOf({ timeZoneHeader: 'Time-Zone' }, headers)).timeZone).to.equal(
      'Asia/Dubai',
    );
    expect((await contextOf({ timeZoneHeader: false }, headers)).timeZone).to.equal('UTC');
  });
});
