const Koa = require('koa');
const { enrich } = require('koa-lantern/enrich');
const { httpLogger } = require('koa-lantern/logging');
const { signIn } = require('./sign-in.cjs');

signIn(new Koa().use(enrich()).use(httpLogger({ requestBody: true, responseBody: true })));
