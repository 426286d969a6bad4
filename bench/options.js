import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, printTable, start } from './harness.js';
import { interleave, ROUNDS } from './rounds.js';
import { WORKLOADS } from './workloads.js';

const [GET, SMALL, LARGE] = WORKLOADS;
const changed = (workload, amount, change) => ({
  amount,
  requestOf: (client) => ({ ...workload.requestOf(client), ...change(workload.requestOf(client)) }),
});
const calling = (client) => changed(GET, 500, ({ path }) => ({ path: `${path}&call=${client}` }));
const asOperation = ({ body }) => ({
  body: body.replace('{', '{"query":"mutation Order { order }",'),
});

/** The option, the work, and what the log must then hold. A 404 makes the debug lines due. */
const CASES = [
  ['outbound', 'GET with one call of fetch', calling('fetch'), 'stock'],
  ['outbound', 'GET with one call of node:http', calling('http'), 'stock'],
  ['debugLines', 'GET with five debug lines', changed(GET, 2000, () => {}), 'working'],
  ['longBodies', '200 KB echo', changed(LARGE, 100, () => {}), 'bodyOutlined'],
  ['operations', '1 KB GraphQL echo', changed(SMALL, 1500, asOperation), '"operation":"Order"'],
  ['format', 'GET with one line of ECS', changed(GET, 2000, () => {}), 'ecs.version'],
];

async function logOf(variant, request) {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-bench-'));
  try {
    const logTo = join(folder, 'log');
    const server = await start('options', { logTo, variant });
    for (const path of [request.path, '/missing'])
      await (await fetch(server.url + path, request)).text();
    await sleep(200);
    await server.stop();
    return readFileSync(logTo, 'utf8');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function run() {
  const rows = [];
  for (const [option, request, workload, mark] of CASES) {
    assert.ok((await logOf(option, workload.requestOf(0))).includes(mark), `${option}: on`);
    assert.ok(!(await logOf('off', workload.requestOf(0))).includes(mark), `${option}: off`);
    const rounds = await interleave({ off: ['options', 'off'], on: ['options', option] }, workload);
    const of = (figure) => median(rounds.map(figure)).toFixed(0);
    rows.push({
      option,
      request,
      off: of(({ off }) => off),
      on: of(({ on }) => on),
      added: of(({ on, off }) => on - off),
    });
  }
  printTable(`Server CPU per request in µs, median of ${ROUNDS} rounds`, rows);
}
