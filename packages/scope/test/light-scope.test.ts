import { inspect } from 'node:util';
import { currentContext, runWithContext } from '@koa-lantern/context';
import { runInScope } from '@koa-lantern/scope';
import * as awilix from 'awilix';
import { expect } from 'chai';

// awilix 10.0.0 does not export RESOLVER, so there a class has no options of its own.
const { aliasTo, asClass, asFunction, asValue, createContainer, RESOLVER } = awilix;

function containerOf(options) {
  let made = 0;
  const count = () => ++made;
  return createContainer(options).register({
    one: asValue(1),
    single: asFunction(count).singleton(),
    scoped: asFunction(count).scoped(),
    fresh: asFunction(count),
    alias: aliasTo('scoped'),
    leaky: asFunction(({ fresh }) => fresh).scoped(),
    classic: asFunction((one, scoped, absent = 'default') => [one, scoped, absent]).classic(),
    injected: asFunction(({ own, scoped }) => [own, scoped]).inject((c) => ({ own: c.cradle.one })),
    a: asFunction(({ b }) => b),
    b: asFunction(({ a }) => a),
    broken: asFunction(({ missing }) => missing).scoped(),
  });
}

class Service {
  constructor({ scoped }) {
    this.scoped = scoped;
  }
}

class Configured extends Service {
  static [RESOLVER] = { injector: () => ({ scoped: 'inline' }) };
}

const USES = [
  ...[
    'one',
    'single',
    'scoped',
    'fresh',
    'alias',
    'leaky',
    'classic',
    'injected',
    'a',
    'broken',
  ].map((name) => (scope) => [scope.resolve(name), scope.cradle[name]]),
  ({ resolve }) => resolve('missing', { allowUnregistered: true }),
  ({ hasRegistration, getRegistration }) => [
    hasRegistration('no'),
    getRegistration('scoped').lifetime,
  ],
  ({ build }) => [
    build(Service),
    build(asClass(Service)),
    build((one) => one, { injectionMode: 'CLASSIC' }),
  ],
  ({ build }) => [build(Configured), build(class extends Configured {}).scoped],
  ({ build }) => build(5),
  (scope) => [
    scope.resolve('scoped'),
    scope.register({ one: asValue(2) }) === scope,
    scope.cradle.classic,
  ],
  (scope) => scope.register('own', asFunction(() => 1).singleton()).resolve('own'),
  (scope) => [scope.cradle.scoped, scope.register({ x: asValue(3) }).createScope().cradle.classic],
  (scope) => [Object.keys(scope.cradle), [...scope.cradle], Object.keys(scope.registrations)],
  (scope) => [inspect(scope), String(scope.cradle), scope.cradle.then, 'scope' in scope.cradle],
  (scope) => (scope.cradle.one = 2),
  (scope) => [scope.cradle.scoped, [...scope.cache.keys()], scope.options],
];

function outcomeOf(use, scope) {
  try {
    return use(scope);
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

describe('a scope of ours', () => {
  for (const strict of [false, true]) {
    it(`answers as a scope of awilix does (strict: ${strict})`, async () => {
      const [ours, theirs] = [containerOf({ strict }), containerOf({ strict })];
      for (const use of USES) {
        await runInScope(ours, (scope) => {
          const peer = theirs.createScope().register({ requestContext: asValue(currentContext()) });
          expect(outcomeOf(use, scope), String(use)).to.eql(outcomeOf(use, peer));
        });
      }
    });
  }

  it('keeps a cradle that a service holds to its own scope, also inside another’s resolving', async () => {
    const container = createContainer().register({
      id: asFunction(({ requestContext }) => requestContext.requestId).scoped(),
      lazy: asFunction((cradle) => () => cradle.id).scoped(),
      both: asFunction((cradle) => [cradle.other(), cradle.id]),
    });
    await runInScope(container, (first) => {
      const firstId = currentContext().requestId;
      return runWithContext({ requestId: 'second' }, () =>
        runInScope(container, (second) => {
          second.register({ other: asValue(first.cradle.lazy) });
          expect(second.cradle.both).to.eql([firstId, 'second']);
        }),
      );
    });
  });
});
