import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { fileURLToPath } from 'node:url';
import protobuf from 'protobufjs';
import { median, printTable, quartiles, start, verdict } from './harness.js';
import { interleaveAll, ROUNDS } from './rounds.js';
import { WORKLOADS } from './workloads.js';

const GET = { ...WORKLOADS[0], amount: 2000 };
/** With a failing collector there is no ratio to make precise, so shorter rounds will do. */
const SHORT_GET = { ...GET, amount: 1000 };

const ROUTE = '/items/:id';
const SERVER_SPAN = `GET ${ROUTE}`;
const ROUTER_SPAN = `router - ${ROUTE}`;
const MIDDLEWARE_SPANS = ['scopePerRequestMiddleware', 'openContext', 'bodyParser'].map(
  (name) => `middleware - ${name}`,
);

const OURS = 'koa-lantern';
const PEER = 'Node SDK';

/** Each side: the stack that it adds to, and the spans that it sends for one request. */
const SIDES = {
  [OURS]: { stack: 'telemetry', base: 'lantern', spans: [SERVER_SPAN] },
  [PEER]: {
    stack: 'telemetry-sdk',
    base: 'usual',
    spans: [SERVER_SPAN, ROUTER_SPAN, ...MIDDLEWARE_SPANS],
  },
  // It shows how much of the difference is the number of spans.
  [`${PEER}, no middleware spans`]: {
    stack: 'telemetry-sdk',
    settings: { ignoreLayersType: ['middleware'] },
    base: 'usual',
    spans: [SERVER_SPAN, ROUTER_SPAN],
  },
};
/** The app's line and the exchange line, on every side. */
const LINES = 2;

const FAILURES = {
  silent: () => {},
  'answers 429': (res) => res.writeHead(429, { 'retry-after': 1 }).end(),
  'answers 503': (res) => res.writeHead(503).end(),
};

const otlp = protobuf.loadSync(
  fileURLToPath(new URL('../test/support/otlp.proto', import.meta.url)),
);

async function listen(answer) {
  const server = http.createServer((req, res) => {
    const chunks = [];
    req.on('data', (chunk) => chunks.push(chunk));
    req.once('end', () => answer(req, res, Buffer.concat(chunks)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, close: () => server.close().closeAllConnections() };
}

/** The messages in one field of a protobuf message, not decoded. */
function messagesIn(bytes, field) {
  const found = [];
  for (const reader = protobuf.Reader.create(bytes); reader.pos < reader.len;) {
    const tag = reader.uint32();
    if (tag >>> 3 === field) found.push(reader.bytes());
    else reader.skipType(tag & 7);
  }
  return found;
}

/** Gives `receive` the spans, records or metrics of each batch. Decoding all would slow the load. */
function startCollector(receive) {
  return listen((req, res, batch) => {
    const [, side, , signal] = req.url.split('/').map(decodeURIComponent);
    const scopes = messagesIn(batch, 1).flatMap((resource) => messagesIn(resource, 2));
    const items = scopes.flatMap((scope) => messagesIn(scope, 2));
    receive(side, signal, items);
    res.end();
  });
}

const decode = (type, items) => items.map((item) => otlp.lookupType(type).decode(item));
const routeOf = ({ attributes }) =>
  attributes.find(({ key }) => key === 'http.route')?.value.stringValue;

/** How many requests the duration's histogram has counted since the start. */
function durationsIn(metrics) {
  const duration = decode('Metric', metrics).find(
    ({ name }) => name === 'http.server.request.duration',
  );
  return Number(duration?.histogram.dataPoints.find((point) => routeOf(point) === ROUTE)?.count);
}

function stackOf(side, collector) {
  const { stack, settings } = SIDES[side];
  const endpoint = `${collector.url}/${encodeURIComponent(side)}`;
  return [stack, JSON.stringify({ endpoint, ...settings })];
}

/** Makes sure that a side sends, for one request, what it is measured for. */
async function verify(side) {
  const sent = { traces: [], logs: [], metrics: [] };
  const collector = await startCollector((_side, signal, items) => sent[signal].push(...items));
  const [stack, variant] = stackOf(side, collector);
  const server = await start(stack, { variant });
  const request = GET.requestOf(0);
  assert.match(await (await fetch(server.url + request.path, request)).text(), /Lantern/, side);
  await server.usage();
  await server.stop();
  collector.close();

  const spans = decode('Span', sent.traces);
  const records = decode('Record', sent.logs);
  assert.deepEqual(spans.map(({ name }) => name).sort(), SIDES[side].spans.toSorted());
  assert.equal(routeOf(spans.find(({ name }) => name === SERVER_SPAN)), ROUTE, `${side}: route`);
  assert.equal(records.length, LINES, `${side}: log records`);
  assert.equal(records[0].body.stringValue, 'handling', `${side}: the app's line`);
  assert.ok(sent.logs[1].includes('"name":"Lantern"'), `${side}: the exchange line's body`);
  const traces = new Set([...spans, ...records].map(({ traceId }) => traceId.toString('hex')));
  assert.equal(traces.size, 1, `${side}: one trace`);
  assert.equal(durationsIn(sent.metrics), 1, `${side}: duration`);
}

/** Each round ends with a flush, so a side pays for all that it sends. It may drop nothing. */
async function measureSides() {
  const sides = Object.keys(SIDES);
  const arrived = Object.fromEntries(sides.map((side) => [side, { traces: 0, logs: 0 }]));
  const collector = await startCollector((side, signal, items) => {
    if (signal === 'metrics') arrived[side].durations = durationsIn(items);
    else arrived[side][signal] += items.length;
  });
  const stacks = { lantern: ['lantern'], usual: ['usual'] };
  for (const side of sides) stacks[side] = stackOf(side, collector);
  const rounds = await interleaveAll(stacks, GET);
  collector.close();

  for (const side of sides) {
    const { traces, logs, durations: requests } = arrived[side];
    // The rounds that warm up count too.
    assert.ok(requests >= ROUNDS * GET.amount && requests % GET.amount === 0, `${side}: durations`);
    assert.equal(traces, requests * SIDES[side].spans.length, `${side}: spans that arrived`);
    assert.equal(logs, requests * LINES, `${side}: log records that arrived`);
  }
  return rounds;
}

const medianOf = (rounds, name, figure) => median(rounds.map((round) => round[name][figure]));

/** Every request must succeed, which one that waited for the silent collector would not. */
async function measureFailures() {
  const called = new Set();
  const collectors = { working: await listen((_req, res) => res.end()), down: await listen() };
  for (const [name, fail] of Object.entries(FAILURES)) {
    collectors[name] = await listen((_req, res) => (called.add(name), fail(res)));
  }
  collectors.down.close();
  const stacks = { 'no endpoint': ['telemetry', '{}'] };
  for (const [name, { url }] of Object.entries(collectors)) {
    stacks[name] = ['telemetry', JSON.stringify({ endpoint: url, isFailing: name !== 'working' })];
  }
  const rounds = await interleaveAll(stacks, SHORT_GET);
  for (const { close } of Object.values(collectors)) close();
  assert.deepEqual(called, new Set(Object.keys(FAILURES)), 'the failing collectors were called');
  return Object.keys(stacks).map((name) => ({
    collector: name,
    'CPU µs': medianOf(rounds, name, 'micros').toFixed(0),
    'mean ms': medianOf(rounds, name, 'meanMs').toFixed(2),
    'peak MB': rounds.at(-1)[name].peakMegabytes.toFixed(0),
  }));
}

function sideRow(rounds, side) {
  const { base, spans } = SIDES[side];
  const addedBy = (name, round) => round[name].micros - round[SIDES[name].base].micros;
  const shares = rounds.map((round) => addedBy(OURS, round) / addedBy(side, round));
  const isOther = side !== OURS;
  return {
    telemetry: side,
    spans: spans.length,
    records: LINES,
    without: medianOf(rounds, base, 'micros').toFixed(0),
    with: medianOf(rounds, side, 'micros').toFixed(0),
    added: median(rounds.map((round) => addedBy(side, round))).toFixed(0),
    share: isOther ? median(shares).toFixed(2) : '',
    quartiles: isOther ? quartiles(shares) : '',
    'we add less': side === PEER ? verdict(median(shares) < 1) : '',
  };
}

export async function run() {
  for (const side of Object.keys(SIDES)) await verify(side);
  const compared = await measureSides();
  printTable(
    `Server CPU per GET in µs, median of ${ROUNDS} rounds. share = what koa-lantern adds / what the peer adds`,
    Object.keys(SIDES).map((side) => sideRow(compared, side)),
  );
  printTable(
    `A GET with koa-lantern's telemetry, median of ${ROUNDS} rounds`,
    await measureFailures(),
  );
}
