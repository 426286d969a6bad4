import { Writable } from 'node:stream';
import { createLogger, droppedLines } from '@koa-lantern/logging';
import { expect } from 'chai';
import pino from 'pino';
import { until } from '../../../test/support/http.js';
import { startNode } from '../../../test/support/process.js';
import { discarding, memoryLog, stderrOf } from './support.js';

describe('a member of a pino.multistream', () => {
  const FAULTY = {
    stalls: () => new Writable({ write() {} }),
    throws: () => ({
      write() {
        throw new Error('broken');
      },
    }),
  };
  for (const [fault, create] of Object.entries(FAULTY)) {
    it(`that ${fault} costs the others no line`, async () => {
      const [faulty, healthy] = [create(), memoryLog()];
      const streams = pino.multistream([{ stream: faulty }, { stream: healthy }]);
      const logger = createLogger({ maxBacklogBytes: 50_000 }, streams);
      const numbers = Array.from({ length: 2000 }, (_, n) => n);
      const printed = await discarding(faulty, () =>
        stderrOf(() => numbers.forEach((n) => logger.info({ n }))),
      );
      expect(healthy.lines.map(({ n }) => n)).to.eql(numbers);
      expect(droppedLines(logger)).to.be.above(1000);
      expect(printed).to.include('Log lines are being dropped');
    });
  }

  it('keeps its level, also when it is added later', () => {
    const [all, errors] = [memoryLog(), memoryLog()];
    const streams = pino.multistream([{ stream: all }]);
    const logger = createLogger({}, streams);
    streams.add({ stream: errors, level: 'error' });
    logger.info('a');
    logger.error('b');
    expect([all, errors].map(({ lines }) => lines.map(({ msg }) => msg))).to.eql([
      ['a', 'b'],
      ['b'],
    ]);
  });
});

describe('a transport with a bad path', () => {
  it('is reported with the code and the path', async () => {
    const script = `const { createLogger } = require('@koa-lantern/logging');
      const options = { destination: '/no/such/folder/app.log' };
      createLogger({ transport: { target: 'pino/file', options } }).info('lost');
      setInterval(() => {}, 1000);`;
    const app = startNode(['-e', script]);
    await until(() => app.stderr.includes('LANTERN_LOG_DROPPED'));
    expect(app.stderr).to.include('failed with ENOENT at "/no/such/folder/app.log"');
  });
});
