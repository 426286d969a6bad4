import { spawn } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { EventEmitter, once } from 'node:events';
import { Writable } from 'node:stream';
import { createLogger, droppedLines, httpLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import Koa from 'koa';
import pino from 'pino';
import { listen, send, until } from '../../../test/support/http.js';
import { BODIES, discarding, memoryLog, SECRET, stderrOf } from './support.js';

const LIMIT = 10_000;

async function statusesWith(logger, count, handler = (ctx) => ctx.log.info('working')) {
  const app = new Koa().use(httpLogger({ logger, ...BODIES })).use((ctx) => {
    handler(ctx);
    ctx.body = 'ok';
  });
  const { url } = await listen(app);
  const statuses = new Set();
  for (let n = 0; n < count; n++) statuses.add((await send(url)).status);
  return [...statuses];
}

function fail() {
  throw Object.assign(new Error(`cannot write ${SECRET}`), { code: 'ENOSPC' });
}

describe('a destination that fails', () => {
  const FAILING = {
    throws: () => ({ write: fail }),
    rejects: () => ({ write: async () => fail() }),
    'emits an error': () =>
      new Writable({ write: (_line, _encoding, done) => done(new Error('x')) }),
  };
  for (const [how, create] of Object.entries(FAILING)) {
    it(`fails no request if it ${how}, and its lines are counted`, async () => {
      const destination = create();
      const logger = createLogger(destination);
      const printed = await discarding(destination, () =>
        stderrOf(async () => {
          expect(await statusesWith(logger, 5)).to.eql([200]);
          await until(() => droppedLines(logger) >= 10);
        }),
      );
      expect(droppedLines(logger.child({}))).to.equal(10);
      expect(printed.match(/being dropped/g), printed).to.have.length(1);
      expect(printed).not.to.contain(SECRET);
    });
  }

  it('fails no request under a plain pino logger either', async () => {
    const printed = await stderrOf(async () => {
      expect(await statusesWith(pino({}, { write: fail }), 3, () => {})).to.eql([200]);
    });
    expect(printed).to.contain('ENOSPC').and.not.contain(SECRET);
  });

  it('is told how many lines it lost, once it works again', async () => {
    const log = memoryLog();
    let broken = true;
    const logger = createLogger({ write: (line) => (broken ? fail() : log.write(line)) });
    const drops = [];
    const onDrop = (message) => drops.push(message.cause);
    subscribe('koa-lantern:log:dropped', onDrop);
    await stderrOf(() => ['a', 'b', 'c'].forEach((message) => logger.info(message)));
    unsubscribe('koa-lantern:log:dropped', onDrop);
    broken = false;
    logger.info('d');
    logger.info('e');
    expect(log.lines.map((line) => line.droppedLines ?? line.msg)).to.eql(['d', 3, 'e']);
    expect(drops).to.eql(['error', 'error', 'error']);
  });
});

describe('a destination that stalls', () => {
  const stalledStream = (taken) => {
    const stream = new Writable({ highWaterMark: 1, write() {} });
    const { write } = stream;
    stream.write = (line, ...rest) => (taken.push(line), write.call(stream, line, ...rest));
    return stream;
  };
  const STALLED = {
    'a Node stream': stalledStream,
    'a member of a multistream': (taken) => pino.multistream([memoryLog(), stalledStream(taken)]),
    'an emitter that never drains': (taken) =>
      Object.assign(new EventEmitter(), { write: (line) => (taken.push(line), false) }),
    'an async write': (taken) => ({ write: (line) => new Promise(() => taken.push(line)) }),
  };
  for (const [kind, create] of Object.entries(STALLED)) {
    it(`holds no more than the limit if it is ${kind}`, async () => {
      const taken = [];
      const logger = createLogger({ maxBacklogBytes: LIMIT }, create(taken));
      const printed = await stderrOf(async () => {
        expect(await statusesWith(logger, 50)).to.eql([200]);
        await until(() => taken.length + droppedLines(logger) === 100);
      });
      expect(taken.join('').length).to.be.within(LIMIT, LIMIT + 1000);
      expect(printed).to.contain('does not keep up');
    });
  }

  it('loses nothing if it is only slow', async () => {
    let written = 0;
    const write = (_line, _encoding, done) => setImmediate(() => (written++, done()));
    const logger = createLogger(
      { maxBacklogBytes: LIMIT },
      new Writable({ highWaterMark: 1, write }),
    );
    // It never runs empty, so it never says `drain`.
    for (let n = 0; n < 1010; n++) {
      logger.info('a line');
      if (n >= 10) await new Promise(setImmediate);
    }
    await until(() => written === 1010);
    expect(droppedLines(logger)).to.equal(0);
  });

  it('accounts for every line when standard output is a pipe that nobody reads', async () => {
    const script = `
      import { createLogger, droppedLines } from '@koa-lantern/logging';
      const logger = createLogger({ maxBacklogBytes: 100_000 });
      for (let n = 0; n < 20_000; n++) {
        logger.info({ n });
        if (n % 100 === 0) await new Promise(setImmediate);
      }
      console.error('dropped', droppedLines(logger));
      process.stdin.resume();`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', script]);
    try {
      let [stdout, stderr] = ['', ''];
      child.stderr.on('data', (chunk) => (stderr += chunk));
      const dropped = Number((await until(() => /dropped (\d+)\n/.exec(stderr)))[1]);
      child.stdout.on('data', (chunk) => (stdout += chunk));
      const lines = () =>
        stdout
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line));
      const announced = () => lines().reduce((sum, line) => sum + (line.droppedLines ?? 0), 0);
      await until(() => announced() === dropped);
      child.stdin.end();
      await once(child, 'close');
      expect(dropped).to.be.above(10_000);
      expect(lines().filter((line) => 'n' in line)).to.have.length(20_000 - dropped);
      expect(stderr).to.contain('LANTERN_LOG_DROPPED');
    } finally {
      child.kill();
    }
  });
});
