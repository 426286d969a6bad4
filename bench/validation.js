import assert from 'node:assert/strict';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { createValidator } from 'koa-lantern/validate';
import { median, printTable } from './harness.js';
import { interleave } from './rounds.js';
import { SCHEMAS } from './schemas.js';
import { WORKLOADS } from './workloads.js';

const ROUNDS = 41;
const CALLS = 5000;
const ECHO = WORKLOADS[1];

const ratioOf = (rounds) => median(rounds.map(({ ajv, ours }) => ours / ajv));
const row = (schema, rounds, digits) => ({
  schema,
  ajv: median(rounds.map(({ ajv }) => ajv)).toFixed(digits),
  ours: median(rounds.map(({ ours }) => ours)).toFixed(digits),
  ratio: ratioOf(rounds).toFixed(2),
});

function microsPerCall(isValid, bodies) {
  const startedAt = performance.now();
  for (let call = 0; call < CALLS; call++) assert.ok(isValid(bodies[call % bodies.length]));
  return ((performance.now() - startedAt) * 1000) / CALLS;
}

function measureCalls([name, schema]) {
  const bodies = Array.from({ length: 10 }, () => JSON.parse(ECHO.requestOf(0).body));
  const plain = addFormats(new Ajv2020()).compile(schema);
  const validator = createValidator(schema);
  const rounds = Array.from({ length: ROUNDS }, () => ({
    ajv: microsPerCall(plain, bodies),
    ours: microsPerCall((body) => validator.validateSync(body).ok, bodies),
  }));
  return row(name, rounds, 2);
}

async function measureRequests(name) {
  const stacks = { ajv: ['validating', `ajv ${name}`], ours: ['validating', `ours ${name}`] };
  return row(name, await interleave(stacks, ECHO), 0);
}

function measureLarge([input, { schema, value, valid }]) {
  const validator = createValidator(schema);
  const startedAt = performance.now();
  assert.equal(validator.validateSync(value).ok, valid);
  const ms = performance.now() - startedAt;
  return { input, ms: ms.toFixed(0) };
}

export async function run() {
  printTable(
    `One call on a valid 1 KB body in µs, median of ${ROUNDS} rounds`,
    Object.entries(SCHEMAS).map(measureCalls),
  );
  const requests = [];
  for (const name of Object.keys(SCHEMAS)) requests.push(await measureRequests(name));
  printTable('Server CPU per request with that body in µs', requests);

  const list = (make) => Array.from({ length: 100_000 }, (_, n) => make(n));
  const large = {
    '100,000 bad items': {
      schema: SCHEMAS.closed,
      value: { items: list(() => ({ sku: 1 })) },
      valid: false,
    },
    '100,000 unique objects': {
      schema: { uniqueItems: true },
      value: list((id) => ({ id, name: `n${id}` })),
      valid: true,
    },
  };
  printTable('Large inputs, on the first call', Object.entries(large).map(measureLarge));
}
