import { Readable } from 'node:stream';
import { errorHandler } from '@koa-lantern/errors';
import { conflict, fail } from '@koa-lantern/result';
import { afterCommit, drainTasks, requestScope, runLater, unitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { connect, send, serve, until } from '../../../../test/support/http.js';
import { withNotes } from './support.js';

withNotes('unitOfWork', ({ add, stored, container }) => {
  it('commits before the reply, and runs hooks and tasks after that', async () => {
    const events = [];
    const { url } = await serve(
      requestScope(container),
      unitOfWork(),
      unitOfWork(),
      async (ctx) => {
        await add('a');
        afterCommit(() => events.push(`hook, sent: ${ctx.headerSent}`));
        runLater(async () => events.push(`task sees ${await stored()}`));
        ctx.status = 201;
      },
    );
    expect((await send(url)).status).to.equal(201);
    await until(() => events.length === 2);
    expect(events).to.eql(['hook, sent: false', 'task sees a']);
  });

  const FAILURES = {
    'a failed commit': [500, (ctx) => add('a').then(() => (ctx.body = 'saved'))],
    'a throw': [500, () => Promise.reject(new Error('no'))],
    'an error status': [422, (ctx) => (ctx.status = 422)],
    'no answer': [404, () => {}],
    'a failed result with a later status': [
      409,
      (ctx) => Object.assign(ctx, { body: fail(conflict()), status: 201 }),
    ],
  };
  for (const [name, [status, finish]] of Object.entries(FAILURES)) {
    for (const where of ['above', 'below']) {
      it(`rolls back and drops the tasks on ${name}, with errorHandler ${where}`, async () => {
        let ran = false;
        const pair = [errorHandler(), unitOfWork()];
        const { url } = await serve(
          ...(where === 'above' ? pair : pair.reverse()),
          requestScope(container),
          async (ctx) => {
            await add('a');
            runLater(() => (ran = true));
            await finish(ctx);
          },
        );
        const reply = await send(url);
        await drainTasks(container);
        expect([reply.status, await stored(), ran]).to.eql([status, [], false]);
        expect(reply.text).not.to.include('saved');
      });
    }
  }

  it('takes no connection for a request that uses none', async () => {
    let release;
    const { url } = await serve(unitOfWork(), async (ctx) => {
      if (ctx.path === '/idle') await new Promise((resolve) => (release = resolve));
      else await add('a');
      ctx.status = 204;
    });
    const idle = send(`${url}/idle`);
    await until(() => release);
    expect((await send(url)).status).to.equal(204);
    release();
    expect((await idle).status).to.equal(204);
  });

  it("holds what the request's listeners write, and lets a body stream read after the commit", async () => {
    const { url } = await serve(unitOfWork(), async (ctx) => {
      await new Promise((resolve) => ctx.req.on('end', () => resolve(add(ctx.path))).resume());
      ctx.status = Number(ctx.path.slice(1));
      ctx.body = Readable.from(
        (async function* () {
          yield* await stored();
        })(),
      );
    });
    await send(`${url}/400`, { body: ['a', 'b'] });
    expect((await send(`${url}/200`, { body: ['a', 'b'] })).text).to.equal('/200');
  });

  it('commits although the client has left', async () => {
    let arrived = false;
    const { port } = await serve(unitOfWork(), async (ctx) => {
      arrived = true;
      await until(() => !ctx.writable);
      await add('a');
      ctx.status = 204;
    });
    const { socket } = await connect(port, 'GET / HTTP/1.1\r\nHost: a\r\n\r\n');
    await until(() => arrived);
    socket.destroy();
    expect(await until(async () => (await stored())[0])).to.equal('a');
  });
});
