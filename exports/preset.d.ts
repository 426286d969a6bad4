export * from '@koa-lantern/preset';
