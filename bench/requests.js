import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, printTable, quartiles, start, verdict } from './harness.js';
import { interleave, ROUNDS } from './rounds.js';
import { PLANTED, WORKLOADS } from './workloads.js';

const STACKS = ['bare', 'usual', 'fastify', 'lantern', 'lantern/sonic'];

/** Makes sure that a stack does the work that it is measured for. */
async function verify(stack, folder) {
  const logTo = join(folder, 'log');
  const [name, variant] = stack.split('/');
  const server = await start(name, { logTo, variant });
  for (const request of WORKLOADS.map(({ requestOf }) => requestOf(0))) {
    const text = await (await fetch(server.url + request.path, request)).text();
    assert.ok(request.body ? text === request.body : text.includes('Lantern'), `${stack}: reply`);
  }
  await sleep(200);
  await server.stop();
  const log = readFileSync(logTo, 'utf8');
  assert.equal(log.split('\n').length - 1, stack === 'bare' ? 0 : 2 * WORKLOADS.length, stack);
  assert.equal(
    log.split('ada@example.com').length - 1,
    stack === 'bare' ? 0 : 4,
    `${stack}: bodies`,
  );
  assert.ok(!log.includes(PLANTED), `${stack}: masks`);
}

async function measure(workload) {
  const stacks = Object.fromEntries(STACKS.map((name) => [name, name.split('/')]));
  const rounds = await interleave(stacks, workload);
  const sharesOf = (stack) =>
    rounds.map((round) => (round[stack] - round.bare) / (round.usual - round.bare));
  const shares = sharesOf('lantern');
  return {
    request: workload.name,
    ...Object.fromEntries(
      STACKS.map((stack) => [stack, median(rounds.map((round) => round[stack])).toFixed(0)]),
    ),
    share: median(shares).toFixed(2),
    quartiles: quartiles(shares),
    'sonic share': median(sharesOf('lantern/sonic')).toFixed(2),
    'fastify share': median(sharesOf('fastify')).toFixed(2),
    'we add less': verdict(median(shares) < 1),
  };
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-bench-'));
  try {
    for (const stack of STACKS) await verify(stack, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
  const rows = [];
  for (const workload of WORKLOADS) rows.push(await measure(workload));
  printTable(
    `Server CPU per request in µs, median of ${ROUNDS} rounds. share = (lantern - bare) / (usual - bare)`,
    rows,
  );
}
