export * from '@koa-lantern/culture';
