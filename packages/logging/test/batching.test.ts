import { expect } from 'chai';
import { startNode } from '../../../test/support/process.js';

/** Runs a program with the default logger, and gives the `n` of each line that came out. */
async function linesOf(program) {
  const script = `
    import { once } from 'node:events';
    import { createLogger, droppedLines } from '@koa-lantern/logging';
    import pino from 'pino';
    const burst = (logger) => { for (let n = 0; n < 100; n++) logger.info({ n }); };
    ${program}`;
  const node = startNode(['--input-type=module', '-e', script]);
  await node.exited;
  return node.lines().map((line) => line.n);
}

const upTo = (count) => Array.from({ length: count }, (_, n) => n);

describe('lines that wait in a batch', () => {
  const KILL = "process.kill(process.pid, 'SIGKILL');";
  const ENDINGS = {
    'the program ends': 'burst(createLogger());',
    'the program calls exit': 'burst(createLogger()); process.exit(1);',
    'the program throws': "burst(createLogger()); throw new Error('fault');",
    'the logger is flushed': `
      const logger = createLogger();
      burst(logger);
      logger.flush(() => { ${KILL} });`,
    'the destination is ended': `
      const destination = pino.destination({ sync: false });
      burst(createLogger(destination));
      destination.end();
      await once(destination, 'close');
      ${KILL}`,
    'nothing more happens': `burst(createLogger()); setTimeout(() => { ${KILL} }, 1000);`,
  };
  for (const [ending, program] of Object.entries(ENDINGS)) {
    it(`all come out, in order, if ${ending}`, async () => {
      expect(await linesOf(program)).to.eql(upTo(100));
    });
  }

  it('keep up with more in each turn of the event loop than sonic-boom writes in one', async () => {
    const lines = await linesOf(`
      const logger = createLogger();
      for (let n = 0; n < 3000; n++) {
        logger.info({ n, text: 'x'.repeat(8000) });
        if (n % 5 === 0) await new Promise((resolve) => setTimeout(resolve, 1));
      }`);
    expect(lines).to.eql(upTo(3000));
  });
});
