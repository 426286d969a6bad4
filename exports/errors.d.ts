export * from '@koa-lantern/errors';
