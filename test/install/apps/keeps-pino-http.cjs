// An app that keeps the logger that it has, which is named by the first argument.
const Koa = require('koa');
const { enrich } = require('koa-lantern/enrich');
const { pinoHttpBridge } = require('koa-lantern/logging');
const { signIn } = require('./sign-in.cjs');

const name = process.argv[2];
const bridge = pinoHttpBridge({}, { requestBody: true, responseBody: true });
const theirs = require(name)(bridge.options);

function mountPinoHttp(ctx, next) {
  theirs(ctx.req, ctx.res);
  ctx.log = ctx.req.log;
  return next();
}

signIn(
  new Koa()
    .use(enrich())
    .use(bridge)
    .use(name === 'pino-http' ? mountPinoHttp : theirs),
);
