import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createLogger } from '@koa-lantern/logging';
import { shutdown } from '@koa-lantern/preset';
import { configureScopes, runInScope, runLater } from '@koa-lantern/scope';
import { asFunction, createContainer } from 'awilix';
import Koa from 'koa';
import { listen, send, until } from '../../../test/support/http.js';
import { memoryLogger, SECRET } from '../../logging/test/support.js';
import { latch } from '../../scope/test/support.js';
import { directoryWith, serveStack } from './support.js';

const ORDER = ['jobs', 'container', 'database', 'telemetry'];
const never = () => new Promise(() => {});

/** Parts that note their turn in `done`, and then do what `instead` has for them. */
function partsWith(instead = {}) {
  const done = [];
  const stop = (name, result) => (given) => {
    done.push(name);
    return name in instead ? instead[name](given) : result;
  };
  const service = asFunction(() => 1).singleton();
  const container = createContainer().register({ service: service.disposer(stop('container')) });
  container.resolve('service');
  const { log, logger } = memoryLogger();
  const parts = {
    container,
    jobs: { stop: stop('jobs', { interrupted: 0 }) },
    database: { close: stop('database') },
    telemetry: { shutdown: stop('telemetry', true) },
    logger,
  };
  return { parts, done, log };
}

describe('shutdown', () => {
  it('finishes a request and its task, and then stops the parts in order', async () => {
    let linesAtTelemetry;
    const { parts, done } = partsWith({
      telemetry: () => (linesAtTelemetry = log.lines.map(({ msg }) => msg)),
    });
    const [arrived, answer] = [latch(), latch()];
    const { server, url, log, stack } = await serveStack(
      { container: parts.container },
      async (ctx) => {
        arrived.open();
        await answer.opened;
        runLater(() => done.push('task'));
        ctx.body = 'late';
      },
    );
    const reply = send(url);
    await arrived.opened;
    const stopped = shutdown({ ...parts, server, logger: stack.logger });
    expect((await send(url).catch((error) => error)).code).to.equal('ECONNREFUSED');
    expect(done).to.eql([]);
    answer.open();

    expect((await reply).text).to.equal('late');
    expect(await stopped).to.eql({ unfinished: [] });
    // Tasks and jobs are waited for side by side.
    expect(done.slice(0, 2)).to.have.members(['jobs', 'task']);
    expect(done.slice(2)).to.eql(['container', 'database', 'telemetry']);
    expect(linesAtTelemetry).to.eql(['request completed']);
  });

  it('has the last line in the file when it resolves', async () => {
    const file = join(directoryWith(), 'app.log');
    const logger = createLogger({}, file);
    logger.info('first');
    await shutdown({ logger });
    expect(readFileSync(file, 'utf8').match(/(?<="msg":")\w+/g)).to.eql(['first']);
  });

  for (const step of ORDER) {
    it(`goes on after the step ${step} has thrown, and logs its error masked`, async () => {
      const error = new Error(`password=${SECRET}`);
      const { parts, done, log } = partsWith({
        [step]() {
          throw error;
        },
      });
      const { unfinished } = await shutdown(parts);
      expect(unfinished.map((each) => [each.step, each.reason])).to.eql([[step, 'failed']]);
      // A recent awilix gathers the errors of its disposers.
      expect(unfinished[0].error.errors?.[0] ?? unfinished[0].error).to.equal(error);
      expect(done).to.eql(ORDER);
      const line = log.lines.find((each) => each.step === step);
      expect(line).to.include({ level: 40, msg: 'a step of the shutdown did not finish' });
      expect((line.err.aggregateErrors?.[0] ?? line.err).message).to.equal('password=[REDACTED]');
    });
  }

  it('gives each step its turn within the one deadline, though all hang', async () => {
    const { parts, done, log } = partsWith(Object.fromEntries(ORDER.map((name) => [name, never])));
    const { unfinished } = await shutdown({ ...parts, timeoutMs: 300 });
    expect(done).to.eql(ORDER);
    expect(unfinished.map(({ step }) => step)).to.eql(ORDER);
    expect(log.lines.flatMap(({ step }) => step ?? [])).to.eql(ORDER);
    const limits = unfinished.map(({ reason }) => +/^not done after (\d+) ms$/.exec(reason)[1]);
    expect(limits.reduce((sum, each) => sum + each)).to.be.within(100, 300);
  });

  it('says what tasks, jobs and telemetry have left', async () => {
    const { parts } = partsWith({ jobs: () => ({ interrupted: 2 }), telemetry: () => false });
    configureScopes(parts.container, { maxConcurrentTasks: 1 });
    await runInScope(parts.container, () => [1, 2, 3].forEach(() => runLater(never)));
    expect((await shutdown({ ...parts, timeoutMs: 300 })).unfinished).to.have.deep.members([
      { step: 'jobs', reason: 'jobs interrupted: 2' },
      { step: 'tasks', reason: 'tasks dropped: 2, still running: 1' },
      { step: 'telemetry', reason: 'not all was sent' },
    ]);
  });

  it('leaves a step all the time that the later ones do not need', async () => {
    let given;
    const jobs = { stop: async (options) => ((given = options), { interrupted: 0 }) };
    await shutdown({ jobs });
    expect(given.timeoutMs).to.be.within(20_000, 22_500);
  });

  it('warns the process, without the text of the error, if no log can be told', async () => {
    const fail = () => {
      throw new Error(SECRET);
    };
    const { emitWarning } = process;
    const warnings = [];
    process.emitWarning = ({ code, message }) => warnings.push(`${code} ${message}`);
    try {
      await shutdown({ database: { close: fail } });
      await shutdown({ logger: { info: fail, warn: fail, flush: fail } });
    } finally {
      process.emitWarning = emitWarning;
    }
    expect(warnings).to.eql([
      'LANTERN_UNCLEAN_STOP shutdown: the step "database" did not finish (failed).',
      'LANTERN_UNCLEAN_STOP shutdown: the step "log" did not finish (failed).',
    ]);
  });

  it('does its work once, however often it is called', async () => {
    const { parts, done, log } = partsWith();
    const { server } = await listen(new Koa());
    const call = () => shutdown({ ...parts, server });
    const results = [...(await Promise.all([call(), call()])), await call()];
    expect(new Set(results).size).to.equal(1);
    expect(done).to.eql(ORDER);
    expect(log.lines).to.eql([]);
  });

  it('stops a server that listens anew', async () => {
    const { server } = await listen(new Koa());
    await shutdown({ server });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await shutdown({ server });
    expect(server.listening).to.equal(false);
  });

  it('listens for signals only if it is asked to, and lets go of them afterwards', async () => {
    const counts = () => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((name) => process.listenerCount(name));
    const before = counts();
    const direct = shutdown(partsWith().parts);
    expect(counts()).to.eql(before);
    await direct;

    const { parts, done } = partsWith();
    const stopped = shutdown({ ...parts, signals: ['SIGHUP'] });
    await new Promise(setImmediate);
    expect(done).to.eql([]);
    process.emit('SIGHUP');
    process.emit('SIGHUP');
    await stopped;
    expect(done).to.eql(ORDER);
    await until(() => process.listenerCount('SIGHUP') === before[2]);
  });

  it('refuses a bad option at once, and names it', () => {
    const BAD = [
      [undefined, '"options" must be an object'],
      [{ servers: [] }, 'there is no option "servers"'],
      [{ server: new Koa() }, '"server" must be a server, as from app.listen() or a list'],
      [{ server: [3000] }, '"server" must be'],
      [{ container: {} }, '"container" must be an awilix container'],
      [{ jobs: Promise.resolve() }, '"jobs" must be what createJobs() resolves to'],
      [{ database: Promise.resolve() }, '"database" must be an object with close()'],
      [{ telemetry: true }, '"telemetry" must be an object with shutdown()'],
      [{ logger: console }, '"logger" must be a pino logger'],
      [{ timeoutMs: Infinity }, '"timeoutMs" must be a whole number'],
      ...['SIGTERM', [], ['TERM'], ['SIGKILL']].map((signals) => [{ signals }, '"signals" must']),
    ];
    for (const [options, message] of BAD) {
      expect(() => shutdown(options))
        .to.throw(`shutdown: ${message}`)
        .with.property('code', 'LANTERN_INVALID_OPTION');
    }
  });
});
