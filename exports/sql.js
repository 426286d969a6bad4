export * from '@koa-lantern/sql';
