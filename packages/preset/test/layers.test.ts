import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { loadConfig } from '@koa-lantern/preset';
import { directoryWith, faultsOf, load } from './support.js';

describe('the layers of loadConfig', () => {
  it('give nothing where there is nothing', () => {
    expect(loadConfig({ directory: directoryWith(), env: { NODE_ENV: 'test' } })).to.eql({});
  });

  it('take the environment from the option, else LANTERN_ENV, else NODE_ENV', () => {
    const files = ['a', 'b', 'c'].map((name) => [`lantern.${name}.json`, { logger: { name } }]);
    const directory = pathToFileURL(directoryWith(Object.fromEntries(files)));
    const nameWith = (env, environment) => loadConfig({ directory, env, environment }).logger.name;
    expect(nameWith({ LANTERN_ENV: 'b', NODE_ENV: 'c' }, 'a')).to.equal('a');
    expect(nameWith({ LANTERN_ENV: 'b', NODE_ENV: 'c' })).to.equal('b');
    expect(nameWith({ LANTERN_ENV: '', NODE_ENV: 'C ' })).to.equal('c');
    expect(() => nameWith({ NODE_ENV: '../a' })).to.throw('NODE_ENV: expected a name');
  });

  it('merge objects and replace lists', () => {
    const base = { excludePaths: ['/a'], logging: { requestBody: true, slowMs: 1, sampleRate: 1 } };
    const over = { excludePaths: ['/b'], logging: { slowMs: 2, sampleRate: 0.5 } };
    expect(load(base, { over, env: { LANTERN_LOGGING__SAMPLE_RATE: '0.1' } })).to.eql({
      excludePaths: ['/b'],
      logging: { requestBody: true, slowMs: 2, sampleRate: 0.1 },
    });
  });

  it('go back to the default with null', () => {
    const base = { logging: { slowMs: 1 }, logger: { attributes: { a: 1, b: 2 } }, errors: false };
    const over = { logging: { slowMs: null }, logger: { attributes: { a: null } }, errors: null };
    expect(load(base, { over })).to.eql({ logging: {}, logger: { attributes: { b: 2 } } });
  });

  it('give a part its settings back when it is turned on again', () => {
    const base = { telemetry: { serviceName: 'orders' } };
    const over = { telemetry: false };
    expect(load(base, { over })).to.eql(over);
    expect(load(base, { over, env: { LANTERN_TELEMETRY: 'true' } })).to.eql(base);
    expect(load({ telemetry: true })).to.eql({ telemetry: {} });
  });

  describe('with secrets', () => {
    const base = {
      redaction: { keys: ['badge'], headers: ['X-A'], patterns: ['/a/i'], routes: ['/r/:id'] },
    };
    const loaded = { redaction: { ...base.redaction, patterns: [/a/i] } };

    it('add the lists up', () => {
      const patterns = ['phone', { regex: 'a', flags: 'i' }];
      const over = { redaction: { keys: ['seat', 'badge'], patterns, routes: ['/s/:id'] } };
      expect(load(base, { over, env: { LANTERN_REDACTION__HEADERS: 'X-B, X-C' } })).to.eql({
        redaction: {
          keys: ['badge', 'seat'],
          headers: ['X-A', 'X-B', 'X-C'],
          patterns: [/a/i, 'phone'],
          routes: ['/r/:id', '/s/:id'],
        },
      });
    });

    it('remove none by an empty list or null', () => {
      for (const redaction of [null, {}, { keys: [], headers: null, patterns: null, routes: [] }]) {
        expect(load(base, { over: { redaction } })).to.eql(loaded);
      }
      expect(load(base, { env: { LANTERN_REDACTION: '{"keys":null}' } })).to.eql(loaded);
    });

    it('refuse to remove one by false or by allow', () => {
      const allow = (name) => ({ allow: [name] });
      for (const redaction of [
        false,
        { keys: false },
        ...['BADGE', 'my_badge', 'x-a'].map(allow),
      ]) {
        expect(faultsOf(base, { over: { redaction } }).join()).to.match(/^lantern.test.json:1:/);
      }
      expect(faultsOf(base, { env: { LANTERN_REDACTION: 'false' } })).to.have.length(1);
      expect(faultsOf(base, { over: { redaction: allow('pageToken') } })).to.eql([]);
    });

    it('refuse to add one that an earlier layer allows, unless that list is replaced', () => {
      const allowing = { redaction: { allow: ['pageToken'] } };
      expect(faultsOf(allowing, { env: { LANTERN_REDACTION__KEYS: 'page_token' } })).to.eql([
        'LANTERN_REDACTION__KEYS: redaction.keys: "page_token" would not be masked, because ' +
          'redaction.allow has it too.',
      ]);
      const redaction = { keys: ['pageToken'], allow: [] };
      expect(faultsOf(allowing, { over: { redaction } })).to.eql([]);
    });
  });

  describe('beside the standard variables', () => {
    const telemetry = {
      serviceName: 'orders',
      serviceNamespace: 'shop',
      serviceVersion: '1',
      endpoint: 'http://127.0.0.1:4318',
      protocol: 'http/json',
      sampleRate: 0.5,
    };
    const BEATEN = [
      ['OTEL_SERVICE_NAME', 'x', ['serviceName']],
      ['OTEL_SERVICE_NAME', ' ', []],
      ['OTEL_EXPORTER_OTLP_ENDPOINT', 'http://127.0.0.1:1', ['endpoint']],
      ['OTEL_EXPORTER_OTLP_PROTOCOL', 'http/protobuf', ['protocol']],
      ['OTEL_TRACES_SAMPLER', 'always_on', ['sampleRate']],
      ['OTEL_RESOURCE_ATTRIBUTES', 'a=b, service.name=x,service.version=', ['serviceName']],
      [
        'OTEL_RESOURCE_ATTRIBUTES',
        'service.namespace=x,service.version=2',
        ['serviceNamespace', 'serviceVersion'],
      ],
    ];
    for (const [name, value, beaten] of BEATEN) {
      it(`leave out [${beaten}] for ${name}=${value}`, () => {
        const kept = load({ telemetry }, { env: { [name]: value } }).telemetry;
        expect(Object.keys(telemetry).filter((key) => !(key in kept))).to.eql(beaten);
      });
    }

    it("leave out a file's resource attribute, and keep what a LANTERN_ variable says", () => {
      const env = {
        OTEL_RESOURCE_ATTRIBUTES: 'a=x',
        OTEL_SERVICE_NAME: 'x',
        LANTERN_TELEMETRY__SERVICE_NAME: 'y',
      };
      const base = { telemetry: { resourceAttributes: { a: 1, b: 2 } } };
      expect(load(base, { env }).telemetry).to.eql({
        resourceAttributes: { b: 2 },
        serviceName: 'y',
      });
    });
  });
});
