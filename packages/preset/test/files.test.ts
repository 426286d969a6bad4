import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { loadConfig } from '@koa-lantern/preset';
import { directoryWith, faultsOf, load, SAMPLE } from './support.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('the files of loadConfig', () => {
  const FORMS = {
    'a byte-order mark': `\uFEFF${SAMPLE}`,
    'UTF-16LE': utf16(SAMPLE),
    'UTF-16BE': utf16(SAMPLE).swap16(),
    'UTF-16LE and a mark': utf16(`\uFEFF${SAMPLE}`),
    'UTF-16BE and a mark': utf16(`\uFEFF${SAMPLE}`).swap16(),
    CRLF: SAMPLE.replaceAll('\n', '\r\n'),
    comments: `// a\n${SAMPLE.replaceAll(',\n', ', /* b */ // c\n')}`,
    'trailing commas': SAMPLE.replace(/(["\]}])\n/g, '$1,\n').replace(/,\n$/, ''),
    'PascalCase keys': SAMPLE.replace(/"(?!shard)[a-z](?=\w*":)/g, (key) => key.toUpperCase()),
    'choices in upper case': SAMPLE.replace(
      /"(?:debug|on-error|httpHeaders|parallel|email|accept-language|loopback|http\/json)"/g,
      (choice) => choice.toUpperCase(),
    ),
  };
  for (const [form, content] of Object.entries(FORMS)) {
    it(`load with ${form} like clean ones`, () => {
      expect(content).not.to.equal(SAMPLE);
      expect(load(content)).to.eql(load(SAMPLE));
    });
  }

  it("keep the case of the user's own keys", () => {
    const attributes = { Team: 'A', team: { Name: ['B', null] }, constructor: 1 };
    expect(load({ Logger: { Attributes: attributes } })).to.eql({ logger: { attributes } });
  });

  it('may be empty', () => {
    for (const empty of ['', ' \r\n', '\uFEFF', utf16('\uFEFF'), '// nothing yet']) {
      expect(load(empty)).to.eql({});
    }
  });

  it('may have stray spaces around a secret route', () => {
    const redaction = { routes: [' /r/:id/ '] };
    expect(load({ redaction })).to.eql({ redaction: { routes: ['/r/:id/'] } });
  });

  const REFUSED = {
    '3:3: syntax error: expected a comma.': '{\r\n  "errors": true\r\n  "logging": true\r\n}',
    '1:2: syntax error: expected a JSON value or name, with texts in straight': '{“errors”: true}',
    '1:18: syntax error: expected a valid escape': '{"excludePaths":["\\d"]}',
    '1:15: syntax error: expected a closing }.': '{"errors":true',
    '2:2: errors is given twice.': '{"errors":true,\n "Errors":false}',
    '1:32: logger.attributes.a is given twice.': '{"logger":{"attributes":{"a":1,"a":2}}}',
    '1:26: logger.attributes: "__proto__" cannot': '{"logger":{"attributes":{"__proto__":{}}}}',
    '1:2: __proto__ is not a setting.': '{"__proto__":{}}',
    '2:7: this is not valid UTF-8.': Buffer.from('{\n// caf\xe9\n}', 'latin1'),
    '2:2: this is not valid UTF-16.': utf16('{\n}\n').subarray(0, -1),
    '1:1: this is UTF-32': Buffer.from('7b0000007d000000', 'hex'),
    '1:1: the top level: expected an object, but got a list.': '[]',
    '1:33: more than 32 levels are nested.': '['.repeat(1024 * 1024),
    ' the file is larger than the limit of 1 MiB.': ' '.repeat(1024 * 1024 + 1),
  };
  for (const [fault, content] of Object.entries(REFUSED)) {
    it(`are refused with lantern.json:${fault}`, () => {
      const faults = faultsOf(content);
      expect(faults).to.have.length(1);
      expect(faults[0]).to.include(`lantern.json:${fault}`);
    });
  }

  it('must be in a directory that exists, and readable if they are there', () => {
    const directory = directoryWith();
    const loadFrom = (path) => () => loadConfig({ directory: path, environment: 'a', env: {} });
    expect(loadFrom(join(directory, 'absent'))).to.throw('absent: there is no such directory');
    mkdirSync(join(directory, 'lantern.json'));
    symlinkSync(join(directory, 'absent'), join(directory, 'lantern.a.json'));
    expect(loadFrom(directory)).to.throw(/not a regular file.*\n.*a\.json: cannot be read/);
  });
});
