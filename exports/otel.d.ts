export * from '@koa-lantern/otel';
