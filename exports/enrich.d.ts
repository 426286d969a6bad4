export * from '@koa-lantern/enrich';
