// Each request has its own instance of a scoped service, which is disposed after the reply.
import { asFunction, createContainer } from 'awilix';
import Koa from 'koa';
import { requestScope, type ScopeCradle } from 'koa-lantern/scope';

declare module 'koa-lantern/scope' {
  interface ScopeCradle {
    visit: { id: string };
  }
}

const container = createContainer().register({
  visit: asFunction(({ requestContext }: ScopeCradle) => ({ id: requestContext.requestId }))
    .scoped()
    .disposer((visit) => console.log(`disposed ${visit.id}`)),
});

const app = new Koa();
app.use(requestScope(container));
app.use((ctx) => {
  ctx.body = ctx.state.container.resolve('visit');
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
