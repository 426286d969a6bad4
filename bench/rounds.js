import assert from 'node:assert/strict';
import autocannon from 'autocannon';
import { start } from './harness.js';

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 31);
const WARM_UP_ROUNDS = 8;

async function measure(server, { requestOf, amount }) {
  const before = await server.usage();
  let client = 0;
  let totalMs = 0;
  const result = await autocannon({
    ...{ url: server.url, amount, connections: 10, sampleInt: 20 },
    setupClient(connection) {
      connection.setRequests([requestOf(client++)]);
      connection.on('response', (_status, _bytes, ms) => (totalMs += ms));
    },
  });
  assert.equal(result['2xx'], amount, 'every request must succeed');
  const { cpuMicros, peakMegabytes } = await server.usage();
  return {
    micros: (cpuMicros - before.cpuMicros) / amount,
    meanMs: totalMs / amount,
    peakMegabytes,
  };
}

/** `stacks` has `[stack, variant]` by name. Gives for each round the CPU per request, by name. */
export async function interleave(stacks, workload) {
  return (await interleaveAll(stacks, workload)).map((round) =>
    Object.fromEntries(Object.entries(round).map(([name, { micros }]) => [name, micros])),
  );
}

/** The same, with the mean latency and the peak memory beside the CPU time. */
export async function interleaveAll(stacks, workload) {
  const names = Object.keys(stacks);
  const servers = await Promise.all(
    Object.values(stacks).map(([stack, variant]) => start(stack, { variant })),
  );
  const rounds = [];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const figures = {};
    // Each round starts with another stack, so that none always follows the same one.
    for (let turn = 0; turn < names.length; turn++) {
      const index = (round + WARM_UP_ROUNDS + turn) % names.length;
      figures[names[index]] = await measure(servers[index], workload);
    }
    if (round >= 0) rounds.push(figures);
  }
  await Promise.all(servers.map((server) => server.stop()));
  return rounds;
}
