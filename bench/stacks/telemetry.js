import http from 'node:http';
import { startTelemetry, tracing } from 'koa-lantern/otel';
import { middlewares } from './lantern.js';
import { koaApp } from './shared.js';

/** The lantern stack with all three signals. The variant is the collector's URL, if there is one. */
export function createServer(_destination, endpoint) {
  process.removeAllListeners('warning');
  startTelemetry({ serviceName: 'bench', endpoint: endpoint || undefined, flushOnExit: false });
  const app = koaApp([tracing(), ...middlewares()], (ctx) => {
    ctx.log.info({ step: 'lookup' }, 'handling');
    return ctx.state.container.resolve('catalogue');
  });
  return http.createServer(app.callback());
}
