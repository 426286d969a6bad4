import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import { API_KEYS, BASIC, CARDS, IBANS, JWT, marked, PEM } from './samples.js';

const redactor = createRedactor();
const FORM = 'application/x-www-form-urlencoded';
const raw = String.raw;

/** Each case is a marked text, or an input and its output. */
function cases(title, contentType, list) {
  describe(title, () => {
    for (const item of list) {
      const { input, output } = Array.isArray(item)
        ? { input: item[0], output: item[1] }
        : marked(item);
      it(`${input === output ? 'keeps' : 'masks'} ${JSON.stringify(input).slice(0, 100)}`, () => {
        expect(redactor.text(input, contentType)).to.equal(output);
        expect(redactor.text(output, contentType), 'a second time').to.equal(output);
      });
    }
  });
}

cases('JSON', 'application/json', [
  '{"a":{"b":[{"Password":"«x»"}]}}',
  '{"password":"«x»","password":"«y»"}',
  '{\r\n  "password" : "«x»",\r\n  "user": "ada"\r\n}',
  '\uFEFF{"password":"«x»"}',
  raw`{"password":"«a\"b\\»","user":"ada"}`,
  raw`{"pass\u0077ord":"«x»","\u0074oken":"«y»"}`,
  '{"api key":"«x»","Card Number":"«y»"}',
  '{"amount":0.40000000000000002,"id":9007199254740993}',
  ['{"pin":1234,"otp":null,"a":1}', '{"pin":"[REDACTED]","otp":null,"a":1}'],
  ['{"secret":{"a":["}",1]},"b":2}', '{"secret":"[REDACTED]","b":2}'],
  ['{"credentials":[1,[2]],"b":2}', '{"credentials":"[REDACTED]","b":2}'],
  ['{"n":4111111111111111}', '{"n":"[REDACTED]"}'],
  ['[null,4111111111111111,"password",true]', '[null,"[REDACTED]","password",true]'],
  '{"required":["password","email"],"label":"Password:","next":"ok"}',
  '{"a":1}\n{"password":"«x»"}\n{"token":"«y»"}\n',
  `{"«${JWT}»":true}`,
  '"password=«x»"',
  ['4111111111111111', '"[REDACTED]"'],
]);

cases('name-and-value pairs', undefined, [
  '[{"name":"password","value":"«x»"},{"name":"user","value":"ada"}]',
  '[{"value":"«x»","type":{"a":1},"name":"password"},{"value":"ada","name":"user"}]',
  '{"ParameterKey":"DbPassword","ParameterValue":"«x»"}',
  '[{"op":"replace","path":"/password","value":"«x»"}]',
  '{"name":"password","inner":{"value":"kept"}}',
  "[{'name': 'password', 'value': '«x»'}, {'name': 'user', 'value': 'ada'}]",
  "[{value: 'ada', name: 'user'}, {value: '«x»', name: 'api key'}]",
  '- name: DB_PASSWORD\n  value: «x»\n- name: HOST\n  value: db',
  '<input name="password" value="«x»"><input name="user" value="ada">',
  '<add value="«x»" key="ApiKey"/><add value="ada" key="User"/>',
  '<field name="password">«x»</field><field name="user">ada</field>',
  '<p><name>password</name><value>«x»</value></p><p><name>user</name><value>ada</value></p>',
  'name=password&value=«x»&other=1',
]);

cases('a secret that its neighbour names', undefined, [
  '{"type":"password","value":"«x»","temporary":false}',
  '[{"value":"«x»","msg":"too short","param":"password"}]',
  '<xs:element type="xs:token">kept</xs:element>',
  '{"headers":[["Authorization","«x»"],["Accept","*/*"],["token"]],"a":["token","kept"]}',
  ['[["secret",{"a":1},2],["a","pin","kept"]]', '[["secret","[REDACTED]",2],["a","pin","kept"]]'],
  '{"args":["--user","ada","--password","«x»","--token=«y»","kept","--token"]}',
  '[["token","«x»',
  '{"code":"«x»","grant_type":"authorization_code","country_code":"ID"}',
  'code=«x»&grant_type=authorization_code&code_verifier=«y»',
  '{"grant_type":"password","code":"kept"}',
]);

cases('errors of databases and libraries', undefined, [
  "UPDATE `users` SET `password` = '«x»', `token`='«y»' WHERE `id` = 7",
  'Key (token)=«(x)» already exists.',
  'AuthorizationError: user 7 may not edit\n    at check (/app/a.js:1:1)',
  'InvalidPasswordException: too short, password=«x»',
  'passwordError: «x»',
]);

cases('tables', 'text/csv; charset=utf-8', [
  'user,password,city\nada,«x»,Paris\nbob,,Rome\n',
  '\uFEFF"API key";"user"\r\n"«a;""b""\r\nc»";"ada"\r\n«1,5»;bob',
  'sep=;\nUsers, by name\n\nuser;pin;city\nada;«1234»;Paris, France',
  '\tuser\ttoken\n0\tada\t«x»',
  'user, password\nada,« x»',
  'password\n«x»\n«y»',
  'user,password\nada,"«never closed»',
  'user,topic\nada,password reset\nbob,billing',
]);

cases('faulty JSON', 'application/json', [
  '{"password":"«x»",}',
  ['{"password":x}', '{"password":"[REDACTED]"}'],
  ['{"password":a b,c}d,"user":"ada"}', '{"password":"[REDACTED]","user":"ada"}'],
  "{'password': '«x»', 'user': 'ada'}",
  '{password: «x», user: ada}',
  '{"password":"«a"b»","user":"ada"}',
  '{"note":"5" tall","password":"«x»"}',
  '{"note":"open,"password":"«x»"}',
  '{"a":1 "password":"«x»"}',
  raw`{"pass\u0077ord":"«x»",}`,
  '{"url":"/a?token=«x»","b":1,}',
  '{"password":"«x»',
  '{"password":\n  "«x»",}',
]);

cases('text inside text', undefined, [
  raw`{"data":"{\"password\":\"«x»\",\"user\":\"ada\"}"}`,
  [raw`{"data":"{\"pin\":1234}"}`, raw`{"data":"{\"pin\":\"[REDACTED]\"}"}`],
  raw`{"a":"{\"b\":\"{\\\"token\\\":\\\"«x»\\\"}\"}"}`,
  raw`{"a":"{\u0022password\u0022:\u0022«x»\u0022}"}`,
  raw`{"data":"{\"password\":\"«x»\"}",}`,
  raw`{"raw":"GET / HTTP/1.1\r\nAuthorization: «Bearer x»\r\nHost: api\r\n"}`,
  raw`{"link":"https:\/\/ada:«x»@example.com\/?token=«y»"}`,
  '{"form":"user=ada&password=«x»","xml":"<pin>«1»</pin>"}',
  'data=%7B%22password%22%3A%22«x»%22%2C%22a%22%3A1%7D&b=2',
  '<data>{&quot;password&quot;:&quot;«x»&quot;}</data>',
  '<data>&lt;password&gt;«x»&lt;/password&gt;</data>',
  'request failed: {"password":"«x»"} after 3 tries',
  [[...'{"pin":"12"}'].join('\0'), `${[...'{"pin":"'].join('\0')}[REDACTED]\0"\0}`],
]);

cases('forms', FORM, [
  'grant_type=password&client_secret=«x»',
  'grant_type=authorization_code&code=«x»&client_id=app',
  'code=SPRING&key=a',
  'user%5Bpassword%5D=«x»&%70assword=«y»&api+key=«z»&b=1',
  'password=«my secret, really; a=b»&user=ada',
  'password=«[a]b»&password=«a"b»&user=ada',
  'password=&user=ada',
  'note=card+«4111+1111+1111+1111»&b=1',
  '{"password":"«a&b=c»","user":"ada"}',
  'data={"password":"«a&b»"}&user=ada',
  '<a password="«x»" user="ada"/>',
]);

cases('XML', 'application/xml', [
  '<login><user>ada</user><Password>«x»</Password></login>',
  '<wsse:Password Type="urn:text">«x»</wsse:Password><a>1</a>',
  '<password>«<![CDATA[a</password>b]]>»</password>',
  '<credentials>«<user>ada</user><credentials>x</credentials>y»</credentials><a/>',
  `<db user="ada" password="«x»" ns:token='«y»' host="db"/>`,
  '<password\r\n  value="«x»"/><user>ada</user>',
  '<password/><user>ada</user>',
  '<note><![CDATA[{"token":"«x»"}]]></note><n>password: «y»</n>',
  '<a href="/cb?a=1&amp;code=«x»">link</a>',
  '<password>«never closed<user>ada</user>»',
]);

cases('GraphQL', undefined, [
  'mutation { login(user: "ada", password: "«x»") { token } }',
  'mutation { unlock(pin: «1234») { ok } }',
  'mutation { set(input: {secret: """«a\n"b"\nc»""", n: 1}) { ok } }',
  raw`{"query":"mutation { login(password: \"«x»\") { id } }"}`,
  '{"query":"mutation L($password: String!) { login(password: $password) { id } }","variables":{"password":"«x»"}}',
  '{"variables":{"p":"«x»","u":"ada"},"query":"mutation($u: ID, $p: String) { login(user: $u, password: $p) }"}',
  'query Q($token: String = "«x»") { me }',
  'password: «$ecret»',
]);

cases('plain text', 'text/plain', [
  'event: login\r\ndata: {"token":"«x»"}\r\n\r\ndata: password=«y»\r\n\r\n',
  'user=ada password=«x» status=ok',
  'login with token=«x» was refused',
  'DB_PASSWORD=«my secret&more»\nHOST=db',
  'password = «my secret»\r\nuser = ada',
  'Server=db;Pwd=«a b»;User Id=ada',
  'User(name=ada, password=«x», age=3)',
  'Password: «correct horse, battery»\nUser: ada',
  'Your API key: «x»',
  'Card number: «1234»',
  'Cookie: «a=1; b=2»\r\nAccept: */*',
  'Authorization: «Digest username="ada", response="x"»',
  'sent authorization=«Bearer abc» twice',
  'password: |\n  «a\n  b»\nuser: ada',
  'credentials:\n  «user: ada\n  key: x»\nhost: db',
  "{ password: '«x»', user: 'ada' }",
  '{"password" => "«x»"}',
  'config["secret"] = "«x»"',
  'Command failed: tool --password «x» --user ada',
  '“password”: «“x”»',
]);

cases('values of a known shape', undefined, [
  ...[JWT, PEM, ...API_KEYS, ...CARDS, ...IBANS].flatMap((secret) => [
    `got «${secret}» here`,
    `{"note":"«${JSON.stringify(secret).slice(1, -1)}»"}`,
    `a=1&note=«${encodeURIComponent(secret)}»&b=2`,
  ]),
  'sent Bearer «abc.123» twice',
  '{"h":"Bearer «opaque»"}',
  `sent Basic «${BASIC}» twice`,
  'postgres://ada:«p@ss»@db:5432/app',
  'postgres://ada:«pa/ss#1»@db/app',
  'redis://:«x»@cache and https://token:«y»@example.com/a',
  'https://«0123456789abcdef0123456789abcdef»@example.com/1',
  `Unexpected token «'h', ..."ssword":hunter2}"» is not valid JSON\n    at JSON.parse`,
  `Unexpected token «'x', "{"password":"a"x"...» is not valid JSON\n    at JSON.parse`,
]);

cases('what is no secret', undefined, [
  '{"time":1797746400000,"micros":1797746400000123,"id":"1234567890123456789"}',
  '{"n":"4111111111111112","ratio":0.4111111111111111,"phone":"+4222222222222"}',
  'DE89370400440532013001 9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08',
  '3f2504e0-4f89-41d3-9a0c-0305e82c3301 2026-12-20T06:00:00.000Z',
  'The bearer of this letter has the Basic plan. Bearer token is missing.',
  'WWW-Authenticate: Bearer realm="api", Basic realm="api"',
  'Please reset your password, then enter the token that we sent.',
  'at checkPassword (file:///app/auth/password.js:10:5)',
  'Error: bad token:\n    at verify (/app/token.js:1:2)',
  'http://example.com:8080/a?mail=ada@example.com http://secret:8080/ ssh://git@example.com',
  'arn:aws:secretsmanager:eu-west-1 npm_config_cache sk-SK task_live_0123456789',
  '{"cursor":"eyJpZCI6MTAsIm9yZGVyIjoiYXNjIn0"}',
  raw`C:\new\table 100% R&D`,
  '-----BEGIN PUBLIC KEY-----\nMIIB\n-----END PUBLIC KEY-----',
]);

describe('URLs', () => {
  for (const template of [
    '/cb?access_token=«x»&auth[token]=«x»&state=1',
    '/cb#access_token=«x»&expires_in=60',
    '/cb?token=«x»#section=2',
    'https://ada:«x»@example.com/a?b=1',
    '/login?next=%2Fcb%3Fcode%3D«x»%26a%3D1&b=2',
    '/a?u=%252Fcb%253Ftoken%253D«x»%2526a%253D1',
    '/login?next=/cb?code=«x»&a=1',
    '/a?%74oken=«x»&pass%77ord=«a"b»',
    '/a;jsessionid=«x»',
    '?code=«x»',
    '/tokens/42/password?page=2&bad=%E0%A4%A',
  ]) {
    const { input, output } = marked(template);
    it(`reads ${input} alone, in a message and in a header`, () => {
      expect(redactor.url(input)).to.equal(output);
      expect(redactor.text(`GET ${input} failed`)).to.match(/ failed$|\]$/);
      expect(redactor.text(`GET ${input} failed`)).to.contain(output);
      expect(redactor.headers({ referer: input })).to.eql({ referer: output });
    });
  }

  it('masks the parameters of listed routes wherever the path stands', () => {
    const policy = createRedactor({ routes: ['/reset/:token', '/teams/*/invite/:id/accept'] });
    const { input, output } = marked(
      '{"a":"https://example.com/v1/Reset/«x»?b=1","c":"/teams/7/invite/«y»/accept","d":"/reset"}',
    );
    expect(policy.text(input)).to.equal(output);
  });
});

describe('multipart text', () => {
  const part = (headers, content) =>
    `--B\r\nContent-Disposition: form-data; ${headers}\r\n\r\n${content}\r\n`;
  const file = 'name="doc"; filename="a.txt"\r\nContent-Type: text/plain';
  const body = (password, pin, content) =>
    part('name="user"', 'ada') +
    part('name="user[password]"', password) +
    part('name="meta"', `{"pin":"${pin}"}`) +
    part(file, content) +
    '--B--\r\n';

  for (const type of ['multipart/form-data; boundary=B', 'Multipart/Form-Data', 'text/plain']) {
    it(`keeps fields, and of files only name, type and size, under ${type}`, () => {
      expect(redactor.text(body('two\r\nlines', '1234', 'héllo'), type)).to.equal(
        body('[REDACTED]', '[REDACTED]', '[FILE 6 bytes]'),
      );
    });
  }

  it('masks a field of a body that is quoted in a message', () => {
    expect(redactor.text(`sent ${part('name="password"', 'x1')}--B--`)).to.equal(
      `sent ${part('name="password"', '[REDACTED]')}--B--`,
    );
  });
});

describe('a text that was cut', () => {
  const cut = (text) => redactor.text(text, undefined, { truncated: true });

  it("ends before a value whose pair's name may lie past the cut", () => {
    expect(cut('{"id":[[" value = japan')).to.equal('{"id":[[" value = ');
    expect(cut('<add value="x" ke')).to.equal('<add value="');
  });

  it('shows no start of a value that only its shape gives away', () => {
    for (const secret of [JWT, PEM.slice(0, 70), ...API_KEYS, ...CARDS, ...IBANS]) {
      const telling = secret.startsWith('-') ? 36 : 12;
      for (let length = telling; length <= secret.length; length++) {
        const start = secret.slice(0, length);
        for (const text of [`{"a":"${start}`, `a=${encodeURIComponent(start)}`]) {
          expect(cut(text), text).to.match(/^(\{"a":"|a=)(\[REDACTED\])?$/);
        }
      }
    }
    expect(cut('see postgres://ada:hunt')).to.equal('see postgres://ada:');
    expect(cut('a=4111%201111%2')).to.equal('a=');
  });

  it('masks a value whose name may lie past the cut, but not the rows of an OData reply', () => {
    expect(cut('[{"value":"x","na')).to.equal('[{"value":"[REDACTED]","na');
    expect(cut('[{"name":"user","value":"ad')).to.equal('[{"name":"user","value":"ad');
    expect(cut('{"value":[{"id":1},{"id"')).to.equal('{"value":[{"id":1},{"id"');
  });

  it('masks such a value when the cut falls inside an escape', () => {
    expect(cut('<d>[{&quot;value&quot;:&quot;a&lt;b&quot;,&qu')).to.equal(
      '<d>[{&quot;value&quot;:&quot;[REDACTED]&quot;,',
    );
  });

  it('keeps ordinary text up to the cut', () => {
    expect(cut('{"rows":[1,2')).to.equal('{"rows":[1,2');
    expect(cut('a'.repeat(2000))).to.equal('a'.repeat(2000));
  });
});

describe('awkward input', () => {
  it('reads a 5 MB base64 field, and masks what follows it', () => {
    const blob = Buffer.from(Array.from({ length: 3_750_000 }, (_, i) => (i * i) % 251));
    const text = (password) => JSON.stringify({ file: blob.toString('base64'), password });
    expect(redactor.text(text('x')) === text('[REDACTED]')).to.equal(true);
  });

  it('reads thousands of escaped quotes and of nested lists', () => {
    const quotes = (password) => JSON.stringify({ a: '"'.repeat(200_000), password });
    expect(redactor.text(quotes('x')) === quotes('[REDACTED]')).to.equal(true);
    const deep = (password) => `${'['.repeat(200_000)}{"password":"${password}"}`;
    expect(redactor.text(deep('x')) === deep('[REDACTED]')).to.equal(true);
  });

  it('masks what is encoded more deeply than it will decode', () => {
    let text = 'password=hunter2';
    for (let round = 0; round < 40; round++) text = encodeURIComponent(text);
    expect(redactor.text(`a=${text}&b=1`)).to.equal('a=[REDACTED]&b=1');
  });

  it('refuses what is no string, and says what to use', () => {
    expect(() => redactor.text(Buffer.from('a'))).to.throw(TypeError, /use redactor\.value\(\)/);
  });
});
