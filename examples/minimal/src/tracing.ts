// Each request is a span, printed here within a few seconds.
import Koa from 'koa';
import { startTelemetry, tracing } from 'koa-lantern/otel';

startTelemetry({ serviceName: 'example', exporter: 'console', metrics: false });

const app = new Koa();
app.use(tracing());
app.use((ctx) => {
  ctx.body = 'traced';
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
