import assert from 'node:assert/strict';
import { createRedactor } from 'koa-lantern/redact';
import { printTable } from './harness.js';
import { WORKLOADS } from './workloads.js';

/** Below this size, V8 reuses its memory and takes no page faults, which flatters the small run. */
const SMALL = 500_000;
/** Linear is 10, and quadratic 100. The rest is room for caches and the collector. */
const MAX_GROWTH = 20;

const repeat =
  (unit, before = '', after = '') =>
  (size) =>
    before + unit.repeat(Math.ceil(size / unit.length)) + after;

const INPUTS = {
  'ordinary JSON': repeat(`${WORKLOADS[1].requestOf(0).body},`, '[', '0]'),
  'one base64 field': repeat('QUJDRGtleXBpbjEyMzQ1Njc4', '{"data":"', '","pin":1}'),
  'escaped quotes': repeat('\\"', '{"pin":1,"a":"', '"}'),
  backslashes: repeat('\\\\', '{"token":"', '"}'),
  'open brackets': repeat('[{"a":', '', '"password"'),
  'broken JSON': repeat('{"password":"a",,'),
  'secret keys without values': repeat('password '),
  'one endless key': repeat('password_'),
  'pairs of name and value': repeat('{"value":1,"name":"pin"},', '[', '0]'),
  'form fields': repeat('pin=1&a=%22&'),
  'percent signs, nested': repeat('%2525252525'),
  'open XML elements': repeat('<password><a b="'),
  'keys inside a key in quotes': repeat(`${'<pin '.repeat(20)}'=${'a'.repeat(50)}\n`),
  'XML entities': repeat('&amp;quot;'),
  'GraphQL variables': repeat('f(password: $a) ', 'mutation {'),
  'many secrets, repeated': repeat(
    'aaaaaaaa ',
    Array.from({ length: 128 }, (_, n) => `pin=aaaaa${n}a \\\\n %2541 &amp;amp;\n`).join(''),
  ),
  'short words': repeat('lunar cabin river '),
  'links and database messages': repeat('/reset/a/ Key (a)=( data:image/png;base64,a '),
  digits: repeat('4111 '),
  'starts of tokens': repeat('eyJ.Bearer sk_live_-----BEGIN a://b:'),
  'multipart parts': repeat('--b\r\nContent-Disposition: form-data; name="pin"\r\n\r\n1\r\n'),
};

function fastestMs(redactor, text) {
  const flat = Buffer.from(text).toString();
  let best = Infinity;
  for (let run = 0; run < 4; run++) {
    const startedAt = performance.now();
    redactor.text(flat, 'text/plain', { truncated: run % 2 === 0 });
    best = Math.min(best, performance.now() - startedAt);
  }
  return best;
}

export function run() {
  const redactor = createRedactor();
  const rows = Object.entries(INPUTS).map(([input, make]) => {
    const large = fastestMs(redactor, make(10 * SMALL));
    const small = fastestMs(redactor, make(SMALL));
    assert.ok(large / small <= MAX_GROWTH, `${input}: the time is linear`);
    return {
      input,
      '500 KB': small.toFixed(1),
      '5 MB': large.toFixed(0),
      growth: (large / small).toFixed(1),
    };
  });
  printTable('Redaction time in ms, fastest of 4 runs', rows);
}
