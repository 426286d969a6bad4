export * from '@koa-lantern/jobs';
