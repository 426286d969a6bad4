export * from '@koa-lantern/cli';
