import { runWithContext } from '@koa-lantern/context';
import { requestScope, runInScope } from '@koa-lantern/scope';
import { asClass, asValue, createContainer } from 'awilix';
import { expect } from 'chai';
import session from 'koa-session';
import { send } from '../../../test/support/http.js';
import { serve } from './support.js';

describe('recipe: a scoped wrapper over koa-session', () => {
  class Cart {
    constructor({ getSession }) {
      this.getSession = getSession;
    }
    get items() {
      return (this.getSession().cart ??= { items: [] }).items;
    }
    add(sku) {
      this.items.push({ sku });
    }
  }

  function memoryStore() {
    const rows = new Map();
    return {
      get: async (key) => JSON.parse(rows.get(key) ?? 'null'),
      set: async (key, data) => void rows.set(key, JSON.stringify(data)),
      destroy: async (key) => void rows.delete(key),
    };
  }

  for (const [place, options] of [
    ['a cookie', {}],
    ['a store', { store: memoryStore() }],
  ]) {
    it(`saves nested changes to ${place}, for each visitor apart`, async () => {
      const container = createContainer().register({ cart: asClass(Cart).scoped() });
      const { app, url } = await serve();
      app.keys = ['test key'];
      app.use(requestScope(container));
      app.use(session(options, app));
      app.use((ctx, next) => {
        ctx.state.container.register({ getSession: asValue(() => ctx.session) });
        return next();
      });
      app.use((ctx) => {
        const { cart } = ctx.state.container.cradle;
        if (ctx.query.add) cart.add(ctx.query.add);
        ctx.body = cart.items.map((item) => item.sku);
      });

      function visitor() {
        let cookie = '';
        return async (query) => {
          const reply = await send(`${url}/${query}`, { headers: { cookie } });
          cookie =
            reply.headers['set-cookie']?.map((each) => each.split(';')[0]).join('; ') ?? cookie;
          return reply.json();
        };
      }
      const [first, second] = [visitor(), visitor()];
      await first('?add=A');
      await second('?add=X');
      await first('?add=B');
      expect([await first(''), await second('')]).to.eql([['A', 'B'], ['X']]);
    });
  }
});

describe('recipe: a service called with a fake context', () => {
  class Invoices {
    constructor({ requestContext }) {
      this.context = requestContext;
    }
    owner() {
      return `${this.context.tenantId}/${this.context.user.id}`;
    }
  }

  it('sees the fake user and tenant, with no HTTP request', async () => {
    const container = createContainer().register({ invoices: asClass(Invoices).scoped() });
    const owner = await runWithContext({ tenantId: 't1', user: { id: 'u1' } }, () =>
      runInScope(container, (scope) => scope.resolve('invoices').owner()),
    );
    expect(owner).to.equal('t1/u1');
  });
});
