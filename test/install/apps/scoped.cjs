const assert = require('node:assert');
const { asFunction, createContainer } = require('awilix');
const Koa = require('koa');
const { lantern } = require('koa-lantern');
const { signIn } = require('./sign-in.cjs');

const container = createContainer().register({ basket: asFunction(() => []).scoped() });
const app = new Koa().use(
  lantern({ container, logging: { requestBody: true, responseBody: true } }),
);
app.use((ctx, next) => {
  assert.strictEqual(ctx.state.container.resolve('basket'), ctx.state.container.cradle.basket);
  return next();
});
signIn(app);
