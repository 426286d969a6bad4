import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { until } from '../../../test/support/http.js';
import { startNode } from '../../../test/support/process.js';

const KILL = "process.kill(process.pid, 'SIGKILL');";
const upTo = (count) => Array.from({ length: count }, (_, n) => n);

function start(program) {
  const script = `
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    import { createLogger, droppedLines } from '@koa-lantern/logging';
    import pino from 'pino';
    function burst(logger, count = 100, text) {
      for (let n = 0; n < count; n++) logger.info({ n, text });
    }
    ${program}`;
  return startNode(['--input-type=module', '-e', script]);
}

describe('standard output', () => {
  const ENDINGS = {
    'the program ends': '',
    'the program calls exit': 'process.exit(1);',
    'the program throws': "throw new Error('fault');",
    'the logger is flushed': `logger.flush(() => { ${KILL} });`,
  };
  for (const [ending, program] of Object.entries(ENDINGS)) {
    it(`gets all lines, whole and in order, if its pipe is full when ${ending}`, async () => {
      const node = start(`
        const logger = createLogger();
        burst(logger, 1000, '…'.repeat(1000));
        console.error('not blocked');
        ${program}`);
      node.child.stdout.pause();
      await until(() => node.stderr.includes('not blocked'));
      node.child.stdout.resume();
      await node.exited;
      expect(node.lines().map((line) => line.n)).to.eql(upTo(1000));
    });
  }

  it('gets a line while the program runs, and one from an exit handler', async () => {
    const node = start(`
      const logger = createLogger();
      process.on('exit', () => logger.info('last'));
      logger.info('first');
      process.stdin.resume();`);
    await until(() => node.lines().length === 1);
    node.child.stdin.end();
    await node.exited;
    expect(node.lines().map((line) => line.msg)).to.eql(['first', 'last']);
  });

  it('ends nothing and prints nothing when its reader has gone', async () => {
    const node = start(`
      const logger = createLogger();
      await once(process.stdin.resume(), 'end');
      burst(logger, 20_000, 'x'.repeat(1000));
      logger.flush(() => console.error('alive'));`);
    await once(node.child.stdout.destroy(), 'close');
    node.child.stdin.end();
    expect([await node.exited, node.stderr]).to.eql([0, 'alive\n']);
  });

  it('lets the program exit although nobody reads it', async () => {
    const node = start("burst(createLogger(), 1000, 'x'.repeat(1000)); process.exit();");
    node.child.stdout.pause();
    expect(await once(node.child, 'exit')).to.eql([0, null]);
    node.child.stdout.resume();
  });

  it('gets the lines of a worker thread', async () => {
    const code = "import('@koa-lantern/logging').then((m) => m.createLogger().info('worker'))";
    const node = start(`new Worker(${JSON.stringify(code)}, { eval: true });`);
    await node.exited;
    expect(node.lines().map((line) => line.msg)).to.eql(['worker']);
  });
});

describe('an asynchronous pino.destination to a file', () => {
  async function linesOf(program) {
    const folder = mkdtempSync(join(tmpdir(), 'lantern-'));
    const dest = join(folder, 'log');
    try {
      await start(`
        const destination = pino.destination(${JSON.stringify({ dest, sync: false })});
        await once(destination, 'ready');
        const logger = createLogger(destination);
        ${program}`).exited;
      const lines = readFileSync(dest, 'utf8').trimEnd().split('\n');
      return lines.map((line) => JSON.parse(line).n);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  const ENDINGS = {
    'the program ends': '',
    'the logger is flushed': `logger.flush(() => { ${KILL} });`,
    'the destination is ended': `destination.end(); await once(destination, 'close'); ${KILL}`,
  };
  for (const [ending, program] of Object.entries(ENDINGS)) {
    it(`gets all lines in order when ${ending}`, async () => {
      expect(await linesOf(`burst(logger); ${program}`)).to.eql(upTo(100));
    });
  }

  it('gets all lines when the program calls exit', async () => {
    // As under pino, the write that is under way on another thread may land last.
    expect(await linesOf('burst(logger); process.exit();')).to.have.members(upTo(100));
  });

  it('gets the lines that follow one another closely in one write', async () => {
    const [writes] = (
      await linesOf(`
        let n = 0;
        destination.on('write', () => n++);
        burst(logger, 100, 'x'.repeat(10_000));
        logger.flush(() => logger.info({ n }));`)
    ).slice(100);
    expect(writes).to.equal(2);
  });
});

describe('a mixin that writes to the exchange line', () => {
  it('can be the first to use the request’s scope', async () => {
    const node = start(`
      import { httpLogger } from '@koa-lantern/logging';
      import { requestScope, requireScope } from '@koa-lantern/scope';
      import { asFunction, createContainer } from 'awilix';
      import Koa from 'koa';
      const plan = asFunction(() => 'paid').scoped().disposer(() => console.error('disposed'));
      const logger = createLogger({ mixin: () => ({ plan: requireScope().resolve('plan') }) });
      const app = new Koa().use(httpLogger({ logger }));
      app.use(requestScope(createContainer().register({ plan })));
      const server = app.listen(0, '127.0.0.1');
      await once(server, 'listening');
      await (await fetch('http://127.0.0.1:' + server.address().port)).text();
      server.close();`);
    await node.exited;
    expect(node.lines().map((line) => [line.plan, line.res?.statusCode])).to.eql([['paid', 404]]);
    expect(node.stderr).to.equal('disposed\n');
  });
});

describe('an exchange line that waits for the end of its turn', () => {
  const DESTINATIONS = {
    'standard output': 'undefined',
    'pino.destination': 'pino.destination({ dest: openSync(path, "w"), sync: false })',
  };
  const ENDINGS = {
    'calls exit': 'process.exit();',
    'flushes the logger': `logger.flush(() => { ${KILL} });`,
  };
  for (const [name, destination] of Object.entries(DESTINATIONS)) {
    for (const [ending, program] of Object.entries(ENDINGS)) {
      it(`reaches ${name} if the program ${ending} as the request ends`, async () => {
        const folder = mkdtempSync(join(tmpdir(), 'lantern-'));
        const path = join(folder, 'log');
        const node = start(`
          import { openSync } from 'node:fs';
          import { onRequestEnd } from '@koa-lantern/context';
          import { httpLogger } from '@koa-lantern/logging';
          import Koa from 'koa';
          const path = ${JSON.stringify(path)};
          const logger = createLogger({}, ${destination});
          const app = new Koa().use(httpLogger({ logger, responseBody: true })).use((ctx) => {
            onRequestEnd(() => { ${program} });
            ctx.body = { pin: 1 };
          });
          const server = app.listen(0, '127.0.0.1');
          await once(server, 'listening');
          const headers = { 'x-request-id': 'r1' };
          await fetch('http://127.0.0.1:' + server.address().port, { headers });`);
        await node.exited;
        const { requestId, res } = JSON.parse(node.stdout || readFileSync(path, 'utf8'));
        rmSync(folder, { recursive: true });
        expect([requestId, res.body]).to.eql(['r1', '{"pin":"[REDACTED]"}']);
      });
    }
  }
});
