import { expect } from 'chai';
import { faultsOf } from './support.js';

describe('the faults of loadConfig', () => {
  it('are listed at once, each with place, path and the nearest name', () => {
    const base = '{\n  "logging": { "maxBodyByte": 1, "sampleRate": 2 },\n  "level": "info"\n}';
    const over = '{ "enrich": { "enrichers": ["default", "clientInfos"] } }';
    expect(faultsOf(base, { over, env: { LANTERN_LOGGER__LEVEL: 'Information' } })).to.eql([
      'lantern.json:2:16: logging.maxBodyByte is not a setting. Did you mean "maxBodyBytes"?',
      'lantern.json:2:48: logging.sampleRate: expected a number from 0 to 1.',
      'lantern.json:3:3: level is not a setting. Did you mean "logger.level"?',
      'lantern.test.json:1:40: enrich.enrichers[1]: expected one of "default", "all", ' +
        '"requestTime", "requestId", "correlationId", "requestUrl", "requestBody", "clientIp", ' +
        '"clientInfo", "userInformation", "machineInformation", "httpHeaders", ' +
        '"queryParameters". Did you mean "clientInfo"?',
      'LANTERN_LOGGER__LEVEL: logger.level: expected one of "trace", "debug", "info", "warn", ' +
        '"error", "fatal", "silent". Did you mean "info"?',
    ]);
  });

  const inEnglish = (more) => ({ culture: { supported: ['en'], ...more } });
  const BAD = [
    [{ enrich: { clientIp: { trustProxy: ['10.0.0.0/33'] } } }, 'trustProxy[0]: expected an addr'],
    [{ enrich: { clientIp: { trustProxy: true } } }, 'or false.'],
    [{ enrich: { pipeline: { maxConcurrency: 2 } } }, 'maxConcurrency: it has no effect alone'],
    [{ excludePaths: ['/a', '/b/*'] }, 'excludePaths[1]: expected a plain path'],
    [{ excludePaths: [{ regex: '(' }] }, 'or a valid regular expression'],
    [{ excludePaths: [{}] }, 'excludePaths[0].regex is missing'],
    [{ excludePaths: '/a' }, 'excludePaths: expected a list, but got a text.'],
    [{ excludePaths: Array(1001).fill('/a') }, 'excludePaths: expected at most 1000 items.'],
    [{ excludeExtensions: ['*.css'] }, 'excludeExtensions[0]: expected a file extension'],
    [{ logger: { name: 'a'.repeat(4097) } }, 'logger.name: expected at most 4096 characters.'],
    [{ logger: { attributes: { id: 2 ** 60 } } }, 'attributes.id: the number is too large'],
    [{ logging: { slowMs: '200' } }, 'but got a text. Write it without quotes.'],
    [{ logging: { overrides: [{ path: 'a' }] } }, 'logging.overrides[0].path: expected a path'],
    [{ logging: { overrides: [{ slowMs: 1 }] } }, 'logging.overrides[0].path is missing.'],
    [{ logging: { contentTypes: ['json'] } }, 'logging.contentTypes[0]: expected a media type'],
    [{ redaction: { patterns: ['/(/'] } }, 'redaction.patterns[0]: expected one of "email"'],
    [{ redaction: { patterns: ['emial'] } }, 'Did you mean "email"?'],
    [{ redaction: { routes: ['/reset'] } }, 'redaction.routes[0]: expected a path with a param'],
    [{ redaction: { keys: ['card*'] } }, 'redaction.keys[0]: expected a name'],
    [{ redaction: { keys: ['badge,seat'] } }, 'no wildcard, comma or semicolon'],
    [{ redaction: { headers: ['X-A; X-B'] } }, 'redaction.headers[0]: expected a name'],
    [{ redaction: { patterns: ['/\bEMP-1/'] } }, 'with each backslash doubled'],
    [{ redaction: { patterns: [{ regex: 'EMP\b' }] } }, 'redaction.patterns[0]: expected'],
    [{ redaction: { keys: ['badge'], allow: ['Badge'] } }, '"badge" would not be masked'],
    [{ culture: {} }, 'culture: "supported" is missing'],
    [{ culture: { supported: [] } }, 'culture.supported: expected a list that is not empty'],
    [{ culture: { supported: ['english'] } }, 'culture.supported[0]: expected a BCP 47 tag'],
    [inEnglish({ fallback: 'id' }), 'culture.fallback: expected one of culture.supported'],
    [inEnglish({ fallbackTimeZone: 'Mars/Base' }), 'fallbackTimeZone: expected an IANA'],
    [inEnglish({ providers: [{ query: 'a', cookie: 'b' }] }), 'or one pair such as'],
    [{ telemetry: { endpoint: 'collector:4318' } }, 'telemetry.endpoint: expected an http'],
    [{ tracing: { headers: ['*'] } }, 'tracing.headers[0]: expected a header name'],
  ];
  for (const [config, message] of BAD) {
    it(`say: ${message}`, () => {
      const faults = faultsOf(config);
      expect(faults).to.have.length(1);
      expect(faults[0])
        .to.match(/^lantern\.json:1:\d+: /)
        .and.include(message);
    });
  }

  it('hold no value and no control character', () => {
    const base = {
      redaction: { patterns: ['/hunter2(/'], censor: 4711 },
      telemetry: { endpoint: 'ftp://ada:hunter2@127.0.0.1' },
      'Bearer hunter2hunter2hunter2': 1,
      '\u001b[2J\n\u009b\u202e': 1,
    };
    const env = { LANTERN_LOGGER__LEVEL: 'hunter2', 'LANTERN_\u0007': 'hunter2' };
    const faults = faultsOf(base, { over: '{"a": hunter2}', env });
    expect(faults).to.have.length(8);
    expect(faults.join(' ')).not.to.match(/hunter2|4711|\p{C}/u);
  });

  it('are counted past the first hundred', () => {
    const keys = Array.from({ length: 50_000 }, (_, index) => [`k${index}`, 1]);
    expect(faultsOf(Object.fromEntries(keys)).slice(100)).to.eql(['and 49900 more.']);
  });
});
