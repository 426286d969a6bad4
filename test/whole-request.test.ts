// The opt-in parts of the log, from lantern.json to the command.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import { lantern, loadConfig } from 'koa-lantern';
import { memoryLog } from '../packages/logging/test/support.js';
import { temporaryFolders } from './packaging/support.js';
import { startCollector } from './support/collector.js';
import { listen, send, serve } from './support/http.js';
import { startNode } from './support/process.js';

async function run(log, ...args) {
  const command = startNode(['bin/lantern.js', ...args]);
  command.child.stdin.end(log.text());
  expect(await command.exited, command.stderr + command.stdout).to.equal(0);
  return command.stdout;
}

describe('the whole request', () => {
  const folder = temporaryFolders();

  for (const format of ['gcp', 'datadog', 'ecs']) {
    it(`is logged as lantern.json asks, and the command reads it as ${format}`, async () => {
      const [upstream, collector] = [
        await listen((_req, res) => res.end()),
        await startCollector(),
      ];
      const directory = folder(format);
      const settings = {
        logger: { format, attributes: { service: 'shop' } },
        logging: {
          requestBody: true,
          debugLines: 'on-error',
          longBodies: 'outline',
          operations: true,
        },
        outbound: { hosts: [`127.0.0.1:${upstream.port}`] },
        telemetry: { endpoint: collector.url, flushOnExit: false },
      };
      writeFileSync(join(directory, 'lantern.json'), JSON.stringify(settings));
      const log = memoryLog();
      const stack = lantern({ ...loadConfig({ directory, env: {} }), destination: log });
      try {
        const { url } = await serve(stack, bodyParser(), async (ctx) => {
          ctx.log.debug('asking');
          await fetch(`${upstream.url}/stock`);
          ctx.body = ctx.request.body.method === 'pay' ? { error: { code: 3 } } : { result: 1 };
        });
        for (const method of ['pay', 'look']) {
          const body = JSON.stringify({ jsonrpc: '2.0', params: Array(9000).fill(1), method });
          await send(`${url}/rpc`, {
            body,
            headers: { 'content-type': 'application/json', 'x-request-id': method },
          });
        }
        await stack.telemetry.flush();
      } finally {
        await stack.telemetry.shutdown().finally(stack.stopOutbound);
      }

      // The test's own two calls are among them, and the exporters' are not.
      expect(
        log.lines
          .filter(({ direction }) => direction)
          .map(({ req }) => new URL(req.url).pathname)
          .sort(),
      ).to.eql(['/rpc', '/rpc', '/stock', '/stock']);
      const held = collector.logs.find(({ body }) => body === 'asking');
      expect(held.traceId).to.equal(
        log.lines.find(({ requestId }) => requestId === 'pay').trace_id,
      );

      const view = await run(log, '--operation', 'pay', '--level', 'debug', '--bodies');
      expect(view)
        .to.match(/200 .*POST \/rpc pay .*shop/)
        .and.match(/DEBUG +asking/i)
        .and.include('(an outline of');
      expect(view).not.to.match(/look|httpRequest|ddsource|ecs\.version|http=|message=/);
      const { routes } = JSON.parse(await run(log, 'stats', '--json'));
      expect(routes.map(({ operation, errors }) => [operation, errors])).to.eql([
        ['pay', 1],
        ['look', 0],
      ]);
      expect(await run(log, 'trace', 'pay')).to.match(/POST \/rpc.*→ GET .*\/stock 200/s);
      await run(log, 'scan');
    });
  }
});
