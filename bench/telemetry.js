import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { median, printTable, verdict } from './harness.js';
import { interleaveAll, ROUNDS } from './rounds.js';
import { WORKLOADS } from './workloads.js';

async function listen(answer) {
  const server = http.createServer((req, res) => req.resume().once('end', () => answer(req, res)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, close: () => server.close().closeAllConnections() };
}

export async function run() {
  const received = new Set();
  const collectors = {
    working: await listen((req, res) => (received.add(req.url), res.end())),
    down: await listen(() => {}),
    silent: await listen(() => {}),
    'answers 429': await listen((_req, res) => res.writeHead(429, { 'retry-after': 1 }).end()),
    'answers 503': await listen((_req, res) => res.writeHead(503).end()),
  };
  collectors.down.close();
  const stacks = { 'no telemetry': ['lantern'], 'no endpoint': ['telemetry'] };
  for (const [name, { url }] of Object.entries(collectors)) stacks[name] = ['telemetry', url];
  const rounds = await interleaveAll(stacks, WORKLOADS[0]);
  for (const { close } of Object.values(collectors)) close();
  assert.ok(received.has('/v1/traces') && received.has('/v1/logs'), 'the working collector');

  const of = (name, figure) => median(rounds.map((round) => round[name][figure]));
  const rows = Object.keys(stacks).map((name) => ({
    collector: name,
    'CPU µs': of(name, 'micros').toFixed(0),
    'mean ms': of(name, 'meanMs').toFixed(2),
    'peak MB': rounds.at(-1)[name].peakMegabytes.toFixed(0),
    'no slower than working':
      name in collectors && name !== 'working'
        ? verdict(of(name, 'meanMs') <= of('working', 'meanMs'))
        : '',
  }));
  printTable(`A GET with telemetry, median of ${ROUNDS} rounds`, rows);
}
