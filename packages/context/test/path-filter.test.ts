import { compileExclusions, compilePaths } from '@koa-lantern/shared';
import { expect } from 'chai';
import { send } from '../../../test/support/http.js';
import { serve } from './support.js';

/** Asserts that the filter matches the targets in `yes` and none in `no`. */
async function expectMatches(filter, yes, no) {
  const { url } = await serve((ctx) => (ctx.body = [filter(ctx)]));
  const matched = [];
  for (const path of [...yes, ...no]) {
    if ((await send(url, { path })).json()[0]) matched.push(path);
  }
  expect(matched).to.eql(yes);
}

const paths = (...excludePaths) => compileExclusions('test', { excludePaths });

describe('path filters', () => {
  it('match nothing by default', () =>
    expectMatches(compileExclusions('test', {}), [], ['/', '/a']));

  it('match a prefix by whole segments, in any letter case', () =>
    expectMatches(
      paths('/health', '/a/b/'),
      ['/health', '/health/', '/HEALTH/live', '/health?full=1', '/a/b', '/a/b/c'],
      ['/healthy', '/api/health', '/?/health', '/a', '/a/bc'],
    ));

  it('match everything for "/"', () => expectMatches(paths('/'), ['/', '/a/b'], []));

  it('match a prefix with letters that clients percent-encode', () =>
    expectMatches(paths('/café'), ['/caf%C3%A9', '/caf%c3%a9/menu'], ['/cafe']));

  it('do not match a path that climbs out of the prefix', () =>
    expectMatches(
      paths('/health'),
      ['/health/..a'],
      ['/health/../admin', '/health/%2E%2e/admin', '/health/..', '/health/..%2fadmin'],
    ));

  it('match a RegExp on every request, also with the g flag', () =>
    expectMatches(paths(/^\/v\d+$/g), ['/v1', '/v1', '/v22?a=1'], ['/v1/a']));

  it('give a predicate the path and the ctx', () =>
    expectMatches(
      compilePaths('test', 'paths', [(path, ctx) => path === '/a' && 'quiet' in ctx.query]),
      ['/a?quiet'],
      ['/a', '/b?quiet'],
    ));

  it('match an extension at the end of the path only', () =>
    expectMatches(
      compileExclusions('test', { excludeExtensions: ['.css', 'js.map'] }),
      ['/a.css', '/b/A.CSS?v=1', '/a.js.map'],
      ['/acss', '/a.css/b', '/a?b=.css', '/a.map'],
    ));

  it('do not throw on an odd request target', () =>
    expectMatches(paths('/health'), ['http://localhost/health'], ['http://[/', '*', '/%', '//']));

  for (const [options, message] of [
    [{ excludePaths: '/health' }, 'test: "excludePaths" must be a list'],
    [{ excludePaths: ['/a', 'health'] }, '"excludePaths[1]" must be a path that starts with "/"'],
    [{ excludePaths: ['/static/*'] }, 'for wildcards, use a RegExp'],
    [{ excludePaths: ['/users/:id'] }, "but got '/users/:id'"],
    [{ excludeExtensions: ['*.css'] }, '"excludeExtensions[0]" must be a file extension'],
  ]) {
    it(`refuse ${JSON.stringify(options)} at creation`, () => {
      expect(() => compileExclusions('test', options))
        .to.throw(TypeError, message)
        .with.property('code', 'LANTERN_INVALID_OPTION');
    });
  }
});
