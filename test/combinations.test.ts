import { expect } from 'chai';
import fc from 'fast-check';
import { startSending, useTelemetry } from '../packages/otel/test/support.js';
import { SECRET, startApp } from './combinations/app.js';
import { outcomeOf } from './combinations/model.js';
import { PROMISES } from './combinations/promises.js';
import { pay, SERIES } from './combinations/requests.js';
import { PRESET, stacks } from './combinations/stacks.js';
import { KIND } from './support/collector.js';
import { closeServers } from './support/http.js';
import { check } from './support/property.js';

async function play(app, stack, series) {
  const played = [];
  for (const request of series) {
    const outcome = outcomeOf(stack, request, played[0]?.outcome);
    const visit = await pay(app, stack, request);
    played.push({ stack, request, outcome, visit, firstVisit: played[0]?.visit });
  }
  return played;
}

async function expectPromisesKept(stack) {
  const { telemetry, sent } = await startSending({
    metrics: false,
    logs: false,
    flushTimeoutMs: 60_000,
  });
  try {
    const app = await startApp(stack, telemetry);
    const played = await Promise.all(SERIES.map((series) => play(app, stack, series)));
    await app.settle();
    const { spans: allSpans } = await sent();
    const { lines } = app;

    expect(JSON.stringify([lines, allSpans])).not.to.contain(SECRET);
    for (const each of played.flat()) {
      const spans = allSpans.filter(
        ({ kind, traceId }) => kind === KIND.server && traceId === each.visit.traceId,
      );
      for (const [promise, verify] of Object.entries(PROMISES)) {
        try {
          verify({ ...each, lines, spans });
        } catch (cause) {
          throw new Error(`Broken for "${each.request.name}": ${promise}: ${cause.message}`, {
            cause,
          });
        }
      }
    }
  } finally {
    await telemetry.shutdown();
    await closeServers();
  }
}

const parsed = (...names) => ['bodyParser', ...names, 'router'];

/** Orders in which one middleware could miss what another gives it. */
const DELICATE = [
  parsed('enrich', 'httpLogger', 'errorHandler'),
  parsed('httpLogger', 'enrich', 'requestScope'),
  parsed('idempotency', 'enrich', 'contracts'),
  ['unitOfWork', 'idempotency', 'compress', ...parsed('errorHandler', 'requestScope')],
  ['idempotency', 'unitOfWork', 'multer', ...parsed('lantern', 'validate', 'openapi')],
  ['multer', 'validate', ...parsed('httpLogger')],
  parsed('requestScope', 'unitOfWork', 'compress'),
  parsed('idempotency', 'compress'),
  parsed(...PRESET.toReversed()),
  parsed('lantern', 'unitOfWork', 'idempotency', ...PRESET, 'unitOfWork', 'idempotency'),
];

describe('middlewares in any order', () => {
  useTelemetry();

  for (const order of DELICATE) {
    it(`keep their promises as ${order.join(', ')}`, () =>
      expectPromisesKept({ order, gzip: true }));
  }

  it('keep their promises, or say what to move, in random stacks', function () {
    if (this.timeout() > 0) this.timeout(180_000);
    return check(fc.asyncProperty(stacks, expectPromisesKept), 50);
  });
});
