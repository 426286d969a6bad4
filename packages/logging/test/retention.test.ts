import { expect } from 'chai';
import { startNode } from '../../../test/support/process.js';

describe('a request that has ended', () => {
  it('is collected while its keep-alive connection is still open', async () => {
    const script = `
      import { once } from 'node:events';
      import net from 'node:net';
      import { setTimeout as sleep } from 'node:timers/promises';
      import { createLogger, httpLogger } from '@koa-lantern/logging';
      import Koa from 'koa';
      let body;
      const app = new Koa().use(httpLogger({ logger: createLogger(), responseBody: true }));
      app.use((ctx) => void (body = new WeakRef((ctx.body = Buffer.alloc(1000)))));
      const server = app.listen(0, '127.0.0.1');
      await once(server, 'listening');
      const socket = net.connect(server.address().port, '127.0.0.1');
      socket.write('GET / HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n');
      await once(socket, 'data');
      for (let round = 0; round < 20 && body.deref(); round++) {
        await sleep(20);
        gc();
      }
      console.error(JSON.stringify({ kept: Boolean(body.deref()), open: !socket.closed }));
      process.exit();`;
    const node = startNode(['--expose-gc', '--input-type=module', '-e', script]);
    await node.exited;
    expect(JSON.parse(node.stderr)).to.eql({ kept: false, open: true });
  });
});
