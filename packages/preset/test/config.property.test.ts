import { Ajv } from 'ajv';
import { expect } from 'chai';
import fc from 'fast-check';
import { lantern } from '@koa-lantern/preset';
import { check } from '../../../test/support/property.js';
import { jsonSchema } from '../dist/config/json-schema.js';
import { faultsOf, load, SAMPLE } from './support.js';

const sample = JSON.parse(SAMPLE);

function pathsOf(value) {
  if (typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, inner]) => [
    [key],
    ...pathsOf(inner).map((rest) => [key, ...rest]),
  ]);
}

const at = (value, path) => path.reduce((inner, key) => inner[key], value);
const anyPath = fc.constantFrom(...pathsOf(sample));

describe('loadConfig, for any input,', function () {
  if (this.timeout() > 0) this.timeout(120_000);

  it('accepts only what the schema and every part accept', () => {
    const isValid = new Ajv({ strict: false }).compile(jsonSchema());
    const anyValue = fc.oneof(
      fc.constantFrom(null, true, false, 0, -1, 1.5, '', [], {}, [null]),
      anyPath.map((path) => at(sample, path)),
    );
    return check(
      fc.property(anyPath, anyValue, (path, value) => {
        const config = structuredClone(sample);
        at(config, path.slice(0, -1))[path.at(-1)] = value;
        if (faultsOf(config).length > 0) return;
        expect(isValid(config)).to.equal(true);
        expect(lantern({ ...load(config), telemetry: false })).to.be.a('function');
      }),
    );
  });

  it('gives a result, or faults that have a line and a column', () => {
    const bytes = Buffer.from(SAMPLE);
    return check(
      fc.property(fc.nat(bytes.length), fc.nat(9), fc.uint8Array(), (start, cut, put) => {
        const damaged = Buffer.concat([bytes.subarray(0, start), put, bytes.subarray(start + cut)]);
        for (const fault of faultsOf(damaged)) expect(fault).to.match(/^lantern\.json:\d+:\d+: /);
      }),
    );
  });
});
