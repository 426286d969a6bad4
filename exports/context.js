export * from '@koa-lantern/context';
