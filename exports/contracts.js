export * from '@koa-lantern/contracts';
