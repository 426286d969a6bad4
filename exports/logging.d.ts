export * from '@koa-lantern/logging';
