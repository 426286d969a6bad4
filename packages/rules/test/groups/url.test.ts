import { expect } from 'chai';
import { listen } from '../../../../test/support/http.js';
import { checkRuleSync } from '../../dist/index.js';
import { resolverOf } from '../network/support.js';
import { describeRule } from '../support.js';

const ofLength = (length) => 'https://example.com/'.padEnd(length, 'a');

describeRule('VAL-URL-001', 'url.valid', {
  passes: [
    ...['https://example.com/a', 'HTTP://EXAMPLE.COM', 'http://localhost:3000', 'http://a_b.test.'],
    ...['https://bücher.example/é?q=日#x', 'https://ada:pw@example.com', 'http://192.0.2.1:80/'],
    ...['http://[2001:db8::1]:8080', 'http://[::ffff:192.0.2.1]', ofLength(8192), null],
  ],
  fails: [
    ...['example', '', '//example.com', 'ftp://example.com', 'javascript:alert(1)', 'https://'],
    ...['https:example.com', 'https:///example.com', ' https://example.com', 'https://ada@'],
    ...['https://example.com\n', 'https://exam\tple.com', 'https://example.com/a b'],
    ...['https://example.com\\a', 'https://example.com/"><', 'https://example.com/\ud800'],
    ...['https://a..b', 'https://.', 'https://-a.test', 'https://*.test', 'https://a.test:65536'],
    ...[
      'http://2130706433',
      'http://0x7f.1',
      'http://010.0.0.1',
      'http://[::1',
      'http://1.2.3.256',
    ],
    ...[`https://${'a'.repeat(64)}.test`, `https://${'a.'.repeat(126)}test`, ofLength(8193)],
    ...[`https://${'日'.repeat(1_000_000)}`, 1, ['https://example.com'], new URL(ofLength(30))],
  ],
});
describeRule(
  'VAL-URL-002',
  'url.domain',
  [
    {
      argument: ['example.com'],
      passes: ['https://api.example.com', 'http://EXAMPLE.com.:8080/a', 'https://a@example.com'],
      fails: [
        ...['https://badexample.com', 'https://example.com.bad.test', 'example.com'],
        ...['https://example.com@bad.test', 'https://bad.test/example.com', 'https://exаmple.com'],
        ...['https://example.com\\@bad.test', 'https://bad.test#.example.com'],
      ],
    },
    {
      argument: ['a.test', 'Bücher.example.'],
      passes: ['https://xn--bcher-kva.example', 'https://www.bücher.example'],
      fails: ['https://bucher.example'],
    },
  ],
  [
    'example.com',
    [],
    ...['*.a.test', '.a.test', 'https://a.test', 'a.test/b', 'a.test:80', '192.0.2.1'].map(
      (each) => [each],
    ),
  ],
);
describeRule('VAL-URL-003', 'url.secure', {
  passes: ['https://example.com', 'HTTPS://example.com:80'],
  fails: ['http://example.com', 'http://example.com:443', 'wss://example.com', 'https:'],
});
describeRule(
  'VAL-URL-004',
  'url.port',
  [
    {
      argument: [443],
      passes: ['https://example.com', 'https://example.com:443', 'http://example.com:443'],
      fails: ['https://example.com:8443', 'http://example.com', 'https://example.com:0', 443],
    },
    { argument: [80, 65535], passes: ['http://example.com', 'https://[::1]:65535'] },
  ],
  [443, [], [0], [65536], ['443']],
);
describeRule(
  'VAL-URL-005',
  'url.noIpHost',
  [
    {
      passes: ['https://example.com', 'https://192.0.2.1.example.com'],
      fails: [
        'https://192.0.2.1',
        'https://[::1]',
        'https://192.0.2.1.',
        'https://3221225985',
        'x',
      ],
    },
    {
      argument: false,
      passes: ['https://192.0.2.1', 'https://[2001:db8::1]:8443'],
      fails: ['https://example.com', 'https://0xc0.0.2.1', '192.0.2.1'],
    },
  ],
  [null, 'true'],
);
describeRule(
  'VAL-URL-006',
  'url.queryParameters',
  [
    {
      argument: ['id'],
      passes: ['https://example.com/?id=1', 'https://example.com?a=1&id', 'https://a.test?%69d='],
      fails: [
        'https://example.com',
        'https://a.test?ID=1',
        'https://a.test?a=id',
        'https://a.test#?id=1',
      ],
    },
    { argument: ['a', 'b c'], passes: ['https://a.test?b+c=1&a=2'], fails: ['https://a.test?a=1'] },
  ],
  ['id', [], ['']],
);
describeRule('VAL-URL-007', 'url.noFragment', {
  passes: ['https://example.com', 'https://example.com/%23a'],
  fails: ['https://example.com/#a', 'https://example.com/#', 'example'],
});
describeRule(
  'VAL-URL-008',
  'url.path',
  [
    {
      argument: '/api',
      passes: ['/api/a', '/api', '/api/', '/api?a', '/%61pi/a', '/a/../api', '/api/a..b/%zz'].map(
        (path) => `https://example.com${path}`,
      ),
      fails: [
        '/apiary',
        '',
        '/API',
        '/a/api',
        '//api',
        '/api%2Fa',
        '/api/../a',
        '/api/%2e%2e/a',
        '/api/..%2Fa',
        '/api/..;/a',
      ].map((path) => `https://example.com${path}`),
    },
    { argument: '/é/v1/', passes: ['https://a.test/%C3%A9/v1'], fails: ['https://a.test/é'] },
    { argument: '/', passes: ['https://a.test', 'https://a.test/a'], fails: ['/a'] },
  ],
  ['api', '', '/a?b', '/a#b', '/a/../b', '/./a', ['/api']],
);

describe('url.noIpHost', () => {
  it('says which kind of host it wants', () => {
    const [{ message }] = checkRuleSync('url.noIpHost', 'https://example.com', false).errors;
    expect(message).to.equal('The value must be a URL whose host is an IP address.');
  });
});

const answering = (status) => async () =>
  (await listen((_, res) => res.writeHead(status).end())).url;

// network/accessible.test.ts has the rest.
describeRule('VAL-URL-009', 'url.accessible', {
  options: { network: { allow: ['127.0.0.1'], resolver: resolverOf() } },
  passes: [answering(200), answering(204), null],
  fails: [...[302, 304, 401, 404, 405, 500].map(answering), 'example', 1],
});
