export * from '@koa-lantern/validate';
