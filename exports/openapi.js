export * from '@koa-lantern/openapi';
