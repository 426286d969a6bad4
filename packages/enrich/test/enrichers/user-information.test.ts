import { captureContext, currentContext } from '@koa-lantern/context';
import { enrich, userInformation } from '@koa-lantern/enrich';
import { expect } from 'chai';
import { fail, JWT, serve } from '../support.js';

/** What `handle` returns when it runs below the enricher. */
async function below(handle, options = {}) {
  let result;
  const app = await serve([
    enrich({ enrichers: [userInformation(options)] }),
    (ctx) => {
      result = handle(ctx.state, currentContext());
      ctx.status = 204;
    },
  ]);
  await app.get();
  expect(app.errors).to.eql([]);
  return result;
}

const userFor = (source, options) =>
  below((state) => ((state.user = source), captureContext().user), options);

class Model {
  #row = { id: 7, name: 'Account 7' };
  get id() {
    return this.#row.id;
  }
  get name() {
    return this.#row.name;
  }
  get roles() {
    return fail('relation not loaded');
  }
}

describe('userInformation', () => {
  const email = 'u1@example.com';
  for (const [shape, source, expected] of [
    [
      'JWT claims',
      { sub: 'u-1', preferred_username: 'u1', email, realm_access: { roles: ['admin'] } },
      { id: 'u-1', name: 'u1', email, roles: ['admin'] },
    ],
    [
      'a Passport profile',
      { id: 'u-1', displayName: 'u1', emails: [{ value: email }] },
      { id: 'u-1', name: 'u1', email },
    ],
    ['a row', { id: 0, role: 'admin', password: 'x' }, { id: '0', roles: ['admin'] }],
    ['role rows', { id: 2n ** 60n, roles: [{ name: 'a' }] }, { id: `${2n ** 60n}`, roles: ['a'] }],
    ['an ObjectId', { _id: { toHexString: () => 'ab12' } }, { id: 'ab12' }],
    ['a model with getters, one of which throws', new Model(), { id: '7', name: 'Account 7' }],
    ['a bare id', 42, { id: '42' }],
    ['a bare token', JWT, { id: '[REDACTED]' }],
    ['no user', null, undefined],
    ['a refused login', false, undefined],
  ]) {
    it(`maps ${shape}`, async () => {
      expect(await userFor(source)).to.eql(expected);
    });
  }

  it('follows login, changes in place, and logout', async () => {
    const seen = await below((state, context) =>
      [
        () => {},
        () => (state.user = { id: 1, roles: [] }),
        () => (state.user.id = 2),
        () => state.user.roles.push('admin'),
        () => delete state.user,
      ].map((change) => (change(), context.user)),
    );
    expect(seen).to.eql([
      undefined,
      { id: '1', roles: [] },
      { id: '2', roles: [] },
      { id: '2', roles: ['admin'] },
      undefined,
    ]);
  });

  it('keeps a change to the mapped user, and an assigned user', async () => {
    const seen = await below((state, context) => {
      state.user = { id: 1 };
      context.user.name = 'renamed';
      const changed = context.user;
      context.user = { id: 'assigned' };
      state.user = { id: 2 };
      return [changed, captureContext().user];
    });
    expect(seen).to.eql([{ id: '1', name: 'renamed' }, { id: 'assigned' }]);
  });

  it('survives a getter that reads the context, and a state that throws', async () => {
    const seen = await below((state, context) => {
      state.user = {
        get id() {
          return context.user?.id ?? 'u-1';
        },
      };
      const first = context.user;
      Object.defineProperty(state, 'user', { get: () => fail() });
      return [first, context.user];
    });
    expect(seen).to.eql([{ id: 'u-1' }, undefined]);
  });

  it('includes all claims or the named ones, masked', async () => {
    const source = Object.freeze({ sub: 'u-1', plan: 'paid', refresh_token: 'hunter2' });
    const masked = { plan: 'paid', refresh_token: '[REDACTED]' };
    expect((await userFor(source, { includeClaims: true })).claims).eql({ sub: 'u-1', ...masked });
    const includeClaims = ['plan', 'refresh_token', 'absent'];
    expect((await userFor(source, { includeClaims })).claims).to.eql(masked);
  });

  it('does not touch the claims until they are read', async () => {
    let reads = 0;
    const source = Object.defineProperty({ id: 1 }, 'plan', { get: () => ++reads });
    const seen = await below(
      (state, context) => ((state.user = source), [context.user.id, reads, context.user.claims]),
      { includeClaims: ['plan'] },
    );
    expect(seen).to.eql(['1', 0, { plan: 1 }]);
  });
});
