// Uses each part that loads a library on first use, or that Jest or a bundler could trip over.
const assert = require('node:assert');
const Koa = require('koa');
const { lantern, loadConfig } = require('koa-lantern');
const { requestSchema } = require('koa-lantern/contracts');
const { checkRule } = require('koa-lantern/rules');
const { createValidator } = require('koa-lantern/validate');
const { signIn } = require('./sign-in.cjs');

const GIF = Buffer.from('R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==', 'base64');
const image = new File([GIF], 'dot.gif', { type: 'image/gif' });
const VERDICTS = [
  ['phone.valid', '+1 202-555-0143', true, true],
  ['phone.knownCountryCode', '+9992025550143', true, false],
  ['password.notCommon', 'password', true, false],
  ['email.notDisposable', 'ada@mailinator.com', true, false],
  ['image.resolution', image, [1, 1], true],
  ['file.mimeType', image, ['image/gif'], true],
];

module.exports = async function useAll(destination) {
  for (const [rule, value, argument, passes] of VERDICTS) {
    assert.strictEqual((await checkRule(rule, value, argument)).valid, passes, rule);
  }
  const validator = createValidator(requestSchema.query());
  assert.strictEqual((await validator.validate({ data: {} })).ok, true);
  assert.strictEqual((await validator.validate({ data: { filters: 1 } })).ok, false);
  const stack = lantern({
    ...loadConfig(),
    destination,
    logging: { requestBody: true, responseBody: true },
    enrich: { enrichers: ['requestId', 'correlationId', 'clientInfo'] },
    culture: { supported: ['en', 'id'] },
  });
  await signIn(new Koa().use(stack));
};
