import { createLogger, httpLogger } from '@koa-lantern/logging';
import { startTelemetry, tracing } from '@koa-lantern/otel';
import Router from '@koa/router';
import { startCollector } from '../../../test/support/collector.js';
import { serve } from '../../../test/support/http.js';
import { startNode } from '../../../test/support/process.js';
import { memoryLog } from '../../logging/test/support.js';

export const SECRET = 'hunter2ZQ';
export const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
export const PARENT_ID = '00f067aa0ba902b7';
export const TRACEPARENT = `00-${TRACE_ID}-${PARENT_ID}-01`;

const running = [];

/** Shuts down after each test what it has started, and puts the `OTEL_*` variables back. */
export function useTelemetry() {
  const isOurs = (name) => name.startsWith('OTEL_');
  const clear = () =>
    Object.keys(process.env)
      .filter(isOurs)
      .forEach((name) => delete process.env[name]);
  const given = Object.entries(process.env).filter(([name]) => isOurs(name));
  beforeEach(clear);
  afterEach(async () => {
    await Promise.all(running.splice(0).map((telemetry) => telemetry.shutdown()));
    clear();
    Object.assign(process.env, Object.fromEntries(given));
  });
}

export function start(options) {
  running.push(startTelemetry(options));
  return running.at(-1);
}

/** Telemetry that sends to a collector of its own. `sent()` flushes, and gives the collector. */
export async function startSending(options) {
  const collector = await startCollector();
  const telemetry = start({ serviceName: 'shop', endpoint: collector.url, ...options });
  const sent = async () => {
    if (!(await telemetry.flush())) throw new Error('The flush failed.');
    return collector;
  };
  return { collector, telemetry, sent };
}

/** An app with `tracing`, `httpLogger`, the `middlewares`, and a router for the test to fill. */
export async function startApp(options = {}, ...middlewares) {
  const sending = await startSending(options.telemetry);
  const log = memoryLog();
  const logger = createLogger(options.logger, log);
  const router = new Router();
  const served = await serve(
    tracing(options.tracing),
    httpLogger({ logger, ...options.http }),
    ...middlewares,
    router.routes(),
  );
  return { ...sending, ...served, log, logger, router };
}

export const answer = (ctx) => void (ctx.body = 'ok');

/** Runs an ES module that can import the packages, with these variables. */
export const startScript = (code, env, flags = []) =>
  startNode([...flags, '--input-type=module', '-e', code], { env });
