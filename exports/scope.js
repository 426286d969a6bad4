export * from '@koa-lantern/scope';
