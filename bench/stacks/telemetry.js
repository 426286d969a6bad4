import http from 'node:http';
import { startTelemetry, tracing } from 'koa-lantern/otel';
import { middlewares } from './lantern.js';
import { koaApp } from './shared.js';

/** The lantern stack with all three signals. The variant is the JSON of `{ endpoint, isFailing }`. */
export function createServer(_destination, variant) {
  const { endpoint, isFailing } = JSON.parse(variant);
  if (isFailing) process.removeAllListeners('warning');
  const telemetry = startTelemetry({ serviceName: 'bench', endpoint, flushOnExit: false });
  const app = koaApp([tracing(), ...middlewares()], (ctx) => {
    ctx.log.info({ step: 'lookup' }, 'handling');
    return ctx.state.container.resolve('catalogue');
  });
  // With a failing collector, each flush would wait for its time limit.
  const flushTelemetry = isFailing ? undefined : telemetry.flush;
  return Object.assign(http.createServer(app.callback()), { flushTelemetry });
}
