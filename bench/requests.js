import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { median, printTable, start, verdict } from './harness.js';
import { PLANTED, WORKLOADS } from './workloads.js';

const STACKS = ['bare', 'usual', 'fastify', 'lantern', 'lantern/sonic'];
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 31);
const WARM_UP_ROUNDS = 8;

function startStack(name, logTo) {
  const [stack, variant] = name.split('/');
  return start(stack, { logTo, variant });
}

/** Makes sure that a stack does the work that it is measured for. */
async function verify(stack, folder) {
  const logTo = join(folder, 'log');
  const server = await startStack(stack, logTo);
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

async function microsPerRequest(server, { requestOf, amount }) {
  const before = await server.usage();
  let client = 0;
  const result = await autocannon({
    ...{ url: server.url, amount, connections: 10, sampleInt: 20 },
    setupClient: (connection) => connection.setRequests([requestOf(client++)]),
  });
  assert.equal(result['2xx'], amount, 'every request must succeed');
  return ((await server.usage()).cpuMicros - before.cpuMicros) / amount;
}

async function measure(workload) {
  const servers = await Promise.all(STACKS.map((stack) => startStack(stack)));
  const rounds = [];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const micros = {};
    // Each round starts with another stack, so that none always follows the same one.
    for (let turn = 0; turn < STACKS.length; turn++) {
      const index = (round + WARM_UP_ROUNDS + turn) % STACKS.length;
      micros[STACKS[index]] = await microsPerRequest(servers[index], workload);
    }
    if (round >= 0) rounds.push(micros);
  }
  await Promise.all(servers.map((server) => server.stop()));

  const ratiosOf = (stack) =>
    rounds.map((round) => (round[stack] - round.bare) / (round.usual - round.bare));
  const ratios = ratiosOf('lantern');
  const ratio = median(ratios);
  const sorted = ratios.toSorted((a, b) => a - b);
  return {
    request: workload.name,
    ...Object.fromEntries(
      STACKS.map((stack) => [stack, median(rounds.map((round) => round[stack])).toFixed(0)]),
    ),
    ratio: ratio.toFixed(2),
    quartiles: [0.25, 0.75].map((at) => sorted[Math.floor(at * ROUNDS)].toFixed(2)).join(' to '),
    target: `${workload.target} ${verdict(ratio <= workload.target)}`,
    further: workload.further,
    'sonic ratio': median(ratiosOf('lantern/sonic')).toFixed(2),
    'fastify ratio': median(ratiosOf('fastify')).toFixed(2),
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
    `Server CPU per request in µs, median of ${ROUNDS} rounds. ratio = (lantern - bare) / (usual - bare)`,
    rows,
  );
}
