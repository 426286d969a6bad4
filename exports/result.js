export * from '@koa-lantern/result';
