export * from '@koa-lantern/redact';
