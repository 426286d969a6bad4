// Code at any depth reads the request's ids, with nothing passed to it.
import { setTimeout as sleep } from 'node:timers/promises';
import Koa from 'koa';
import { requestContext, requireContext } from 'koa-lantern/context';

async function deepInside(): Promise<string> {
  await sleep(1);
  return requireContext().requestId;
}

const app = new Koa();
app.use(requestContext());
app.use(async (ctx) => {
  ctx.body = { inHandler: ctx.state.requestContext.requestId, deepInside: await deepInside() };
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
