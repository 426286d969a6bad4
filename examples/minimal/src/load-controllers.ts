// awilix-koa's controllers, found by their files. `requestScope` stands in for `scopePerRequest`.
import { fileURLToPath } from 'node:url';
import { asFunction, createContainer } from 'awilix';
import { loadControllers } from 'awilix-koa';
import Koa from 'koa';
import { requestScope, type ScopeCradle } from 'koa-lantern/scope';

const container = createContainer().register({
  greeter: asFunction(({ requestContext }: ScopeCradle) => ({
    greet: (name: string) => ({ hello: name, requestId: requestContext.requestId }),
  }))
    .scoped()
    .disposer(() => console.log('disposed')),
});

const app = new Koa();
app.use(requestScope(container));
app.use(
  loadControllers('controllers/*.cjs', { cwd: fileURLToPath(new URL('.', import.meta.url)) }),
);
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
