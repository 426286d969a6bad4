import { expect } from 'chai';
import { faultsOf, load } from './support.js';

describe('the variables of loadConfig', () => {
  const trusting = (trustProxy) => ({ enrich: { clientIp: { trustProxy } } });
  const READ = [
    ['LOGGING__MAX_BODY_BYTES', ' 512\r', { logging: { maxBodyBytes: 512 } }],
    ['Logging__RequestBody', 'True', { logging: { requestBody: true } }],
    ['LOGGING__REQUEST_BODY', 'ON-ERROR', { logging: { requestBody: 'on-error' } }],
    ['LOGGING__REQUEST_BODY', '', {}],
    ['ERRORS', '0', { errors: false }],
    ['EXCLUDE_PATHS', '/a', { excludePaths: ['/a'] }],
    ['EXCLUDE_PATHS', '/a, /b,', { excludePaths: ['/a', '/b'] }],
    ['EXCLUDE_PATHS', '[]', { excludePaths: [] }],
    ['LOGGING__OVERRIDES', '[{"Path":"/a"}]', { logging: { overrides: [{ path: '/a' }] } }],
    ['REDACTION__PATTERNS', '["/a{1,2}/"]', { redaction: { patterns: [/a{1,2}/] } }],
    ['REDACTION__CENSOR', '[hidden]', { redaction: { censor: '[hidden]' } }],
    ['ENRICH__ENRICHERS', 'all', { enrich: { enrichers: 'all' } }],
    ['ENRICH__ENRICHERS', 'CLIENT_IP', { enrich: { enrichers: ['clientIp'] } }],
    ['ENRICH__CLIENT_IP__TRUST_PROXY', '1', trusting(1)],
    ['ENRICH__CLIENT_IP__TRUST_PROXY', 'false', trusting(false)],
    ['ENRICH__CLIENT_IP__TRUST_PROXY', 'Private,::1', trusting(['private', '::1'])],
    ['LOGGER__ATTRIBUTES__buildNo', '1.10', { logger: { attributes: { buildNo: '1.10' } } }],
    ['TELEMETRY__SERVICE_VERSION', '1.10', { telemetry: { serviceVersion: '1.10' } }],
    ['TELEMETRY__LOG_ATTRIBUTES__v', '1.10', { telemetry: { logAttributes: { v: '1.10' } } }],
    ['TRACING__HEADERS__REQUEST', 'X-A', { tracing: { headers: { request: ['X-A'] } } }],
  ];
  for (const [name, value, expected] of READ) {
    it(`read LANTERN_${name}=${JSON.stringify(value)}`, () => {
      expect(load('', { env: { [`LANTERN_${name}`]: value } })).to.eql(expected);
    });
  }

  it('pass over what Kubernetes injects', () => {
    const endings = ['PORT', 'PORT_80_TCP', 'PORT_80_TCP_ADDR', 'SERVICE_HOST', 'SERVICE_PORT_WEB'];
    const names = ['LANTERN', 'LANTERN_LOGGING'].flatMap((service) =>
      endings.map((ending) => `${service}_${ending}`),
    );
    expect(load('', { env: Object.fromEntries(names.map((name) => [name, 'x'])) })).to.eql({});
  });

  it('let the narrower one win, but not over a part that is turned off', () => {
    const env = {
      LANTERN_LOGGING__SLOW_MS: '2',
      LANTERN_LOGGING: '{"slowMs":1,"sampleRate":0}',
      LANTERN_TELEMETRY: 'false',
      LANTERN_TELEMETRY__LOGS: 'true',
    };
    expect(load('', { env })).to.eql({ logging: { slowMs: 2, sampleRate: 0 }, telemetry: false });
  });

  const REFUSED = [
    ['LOGGING_MAX_BODY_BYTES', '1', 'Did you mean LANTERN_LOGGING__MAX_BODY_BYTES?'],
    ['LOGING__SLOW_MS', '1', 'Did you mean LANTERN_LOGGING__SLOW_MS?'],
    ['LOG_LEVEL', 'info', 'Did you mean LANTERN_LOGGER__LEVEL?'],
    ['LOGGING__LEVEL', 'info', 'Did you mean LANTERN_LOGGER__LEVEL?'],
    ['TELEMETRY__SERVICE_PORT', '1', 'there is no such setting.'],
    ['ZZZ', '1', 'Use one of: LANTERN_EXCLUDE_PATHS,'],
    ['EXCLUDE_PATHS__0', '/a', 'Give all of it in LANTERN_EXCLUDE_PATHS'],
    ['EXCLUDE_PATHS', '[/a]', 'syntax error'],
    ['LOGGING__SLOW_MS', '0x10', 'logging.slowMs: expected a whole number'],
    ['LOGGING__SAMPLE_RATE', '0,5', 'logging.sampleRate: expected a number from 0 to 1'],
    ['CULTURE', 'true', 'culture: "supported" is missing'],
  ];
  for (const [name, value, message] of REFUSED) {
    it(`refuse LANTERN_${name}=${value}`, () => {
      const faults = faultsOf('', { env: { [`LANTERN_${name}`]: value } });
      expect(faults).to.have.length(1);
      expect(faults[0])
        .to.match(RegExp(`^LANTERN_${name}[: ]`))
        .and.include(message);
    });
  }

  it('refuse two spellings of one setting', () => {
    const env = { LANTERN_LOGGER__LEVEL: 'info', LANTERN_Logger__Level: 'warn' };
    expect(faultsOf('', { env }).join()).to.include('LANTERN_LOGGER__LEVEL sets the same');
  });
});
