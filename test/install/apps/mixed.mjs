import assert from 'node:assert';
import { createRequire } from 'node:module';
import { runWithContext } from 'koa-lantern/context';
import { CodedError, ValidationError } from 'koa-lantern/result';

const require = createRequire(import.meta.url);
const required = { ...require('koa-lantern/context'), ...require('koa-lantern/result') };

runWithContext({ requestId: 'r1' }, () => assert.equal(required.currentContext().requestId, 'r1'));
assert(new ValidationError([]) instanceof required.CodedError);
assert(new required.ValidationError([]) instanceof ValidationError);
assert(!(new required.CodedError('', { code: 'A', status: 400 }) instanceof ValidationError));
assert(!(new ValidationError([]) instanceof class Declined extends CodedError {}));
console.log(JSON.stringify({ isOneCopy: required.CodedError === CodedError }));
