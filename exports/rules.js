export * from '@koa-lantern/rules';
