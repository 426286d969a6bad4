import { createRedactor, keepLast, keyedHash } from '@koa-lantern/redact';
import { expect } from 'chai';
import fc from 'fast-check';
import { MARK, plantedBody } from '../../../../test/support/planted.js';
import { check } from '../../../../test/support/property.js';
import { lantern, logOf } from '../logs.js';

// Many lines to a log, since each run starts a process.
const manyOf = (item) => fc.array(item, { minLength: 300, maxLength: 300 });
const lineOf = (type, body) => ({ req: { headers: { 'content-type': type }, body } });

async function flaggedIn(input) {
  const { stdout, stderr } = await lantern(['scan', '--json'], input);
  expect(stderr).to.include('Checked');
  const lines = input.split('\n');
  return stdout
    .split('\n')
    .filter(Boolean)
    .map((place) => lines[JSON.parse(place).line - 1]);
}

describe('lantern scan and redact, for a secret in any format', function () {
  this.timeout(0);

  it('find it, remove it, and then find nothing', () =>
    check(
      fc.asyncProperty(fc.noShrink(manyOf(plantedBody)), async (bodies) => {
        const input = logOf(bodies.map(({ type, text }) => lineOf(type, text)));
        expect(await flaggedIn(input)).to.have.length(bodies.length);
        const { stdout } = await lantern(['redact'], input);
        const lines = stdout.trimEnd().split('\n');
        expect(lines.map((line) => JSON.parse(line))).to.have.length(bodies.length);
        expect(lines.filter((line) => line.includes(MARK))).to.eql([]);
        expect(await flaggedIn(stdout)).to.eql([]);
      }),
      3,
    ));

  const CENSORS = {
    default: undefined,
    keepLast: keepLast(2),
    keyedHash: keyedHash('k'.repeat(16)),
  };
  for (const [name, censor] of Object.entries(CENSORS)) {
    it(`find nothing once the ${name} censor has masked it, whole or cut`, () => {
      const redactor = createRedactor({ censor });
      const logged = ([{ type, text }, cut]) => {
        const start = text.slice(0, cut % text.length).toWellFormed();
        return [
          lineOf(type, redactor.text(text, type)),
          lineOf(type, `${redactor.text(start, type, { truncated: true })}…[TRUNCATED]`),
          redactor.value({ msg: text }),
        ];
      };
      return check(
        fc.asyncProperty(fc.noShrink(manyOf(fc.tuple(plantedBody, fc.nat()))), async (cases) => {
          expect(await flaggedIn(logOf(cases.flatMap(logged)))).to.eql([]);
        }),
        3,
      );
    });
  }
});
