import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';

describe('credentials in the forms that tools give them', () => {
  const redactor = createRedactor();

  for (const [sent, logged] of [
    ['Command failed: curl -u ada:s3cr:et -s /a', 'Command failed: curl -u ada:[REDACTED] -s /a'],
    ['curl --user "ada:two words" /a', 'curl --user "ada:[REDACTED]" /a'],
    ["curl -u ':tok' /a", "curl -u ':[REDACTED]' /a"],
    ['{"cmd":"curl -u ada:s3cret","n":1}', '{"cmd":"curl -u ada:[REDACTED]","n":1}'],
    ['{"host":"db","auth":"ada:s3cret"}', '{"host":"db","auth":"[REDACTED]"}'],
    ["{ auth: 'ada:s3cret', port: 80 }", "{ auth: '[REDACTED]', port: 80 }"],
    [
      '<key>User</key><string>ada</string>\n<key>Password</key>\n  <string>x</string><key>N</key>',
      '<key>User</key><string>ada</string>\n<key>Password</key>\n  <string>[REDACTED]</string><key>N</key>',
    ],
    ['\x1b[35mpin\x1b[39m=1234\nnext', '\x1b[35mpin\x1b[39m=[REDACTED]\nnext'],
    ['\x1b[1;34mtoken\x1b[0m: \x1b[32mx1\x1b[0m\nnext', '\x1b[1;34mtoken\x1b[0m: [REDACTED]\nnext'],
    [
      '\x1b[34m"token"\x1b[0m: \x1b[32m"x1"\x1b[0m\nnext',
      '\x1b[34m"token"\x1b[0m: "[REDACTED]"\nnext',
    ],
    ['<key>PrivateKey</key><data>AAEC</data>', '<key>PrivateKey</key><data>[REDACTED]</data>'],
  ]) {
    it(`masks ${JSON.stringify(sent)}`, () => expect(redactor.text(sent)).to.equal(logged));
  }

  it('shows no part of the password at any cut', () => {
    for (const text of ['curl -u ada:QQQQQQ /a', '<key>pwd</key><string>QQQQQQ</string>']) {
      for (let cut = 1; cut <= text.length; cut++) {
        const start = text.slice(0, cut);
        expect(redactor.text(start, undefined, { truncated: true })).not.to.include('Q');
      }
    }
  });

  it('leaves their harmless look-alikes', () => {
    const texts = [
      'docker run -u 1000:1000 app',
      'sort -u names.txt',
      'tool -u https://example.com/a',
      'thank u ada:)',
      '{"auth":"basic","b":{"auth":"https://id.test"},"oauth":true,"author":"ada"}',
    ];
    expect(texts.map((text) => redactor.text(text))).to.eql(texts);
  });

  it("masks a WebSocket's subprotocols, unless they are allowed", () => {
    const headers = { 'sec-websocket-protocol': 'chat, 3f9a1c' };
    expect(redactor.headers(headers)).to.eql({ 'sec-websocket-protocol': '[REDACTED]' });
    expect(createRedactor({ allow: ['Sec-WebSocket-Protocol'] }).headers(headers)).to.eql(headers);
  });

  it("masks the login in Node's HTTP options", () => {
    const masked = redactor.value([{ auth: 'ada:s3cret' }, { auth: 'basic' }]);
    expect(masked).to.eql([{ auth: '[REDACTED]' }, { auth: 'basic' }]);
  });

  it("keeps the telling parts of fetch's Request and Response", () => {
    const request = new Request('http://shop.test/a?token=x', { headers: { cookie: 'a=b' } });
    const response = new Response(null, { status: 404, headers: { 'x-a': 'b' } });
    expect(redactor.value({ request, response })).to.eql({
      request: {
        method: 'GET',
        url: 'http://shop.test/a?token=[REDACTED]',
        headers: { cookie: '[REDACTED]' },
      },
      response: { statusCode: 404, headers: { 'x-a': 'b' } },
    });
  });
});
