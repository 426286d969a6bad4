import {
  configureScopes,
  drainTasks,
  requestScope,
  runInScope,
  runLater,
} from '@koa-lantern/scope';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import { send, sleep, until } from '../../../test/support/http.js';
import { latch, serve } from './support.js';

function configured(options) {
  const container = createContainer();
  configureScopes(container, options);
  return container;
}

const queue = (container, count, task) =>
  runInScope(container, () => {
    for (let index = 0; index < count; index++) runLater(() => task(index));
  });

describe('the task queue', () => {
  for (const [options, limit] of [
    [{}, 10],
    [{ maxConcurrentTasks: 3 }, 3],
  ]) {
    it(`runs ${limit} tasks at once, in order, given ${JSON.stringify(options)}`, async () => {
      const container = configured(options);
      const started = [];
      let [running, most] = [0, 0];
      await queue(container, 30, async (index) => {
        started.push(index);
        most = Math.max(most, ++running);
        await sleep(index % 3);
        running--;
      });
      await drainTasks(container);
      expect(most).to.equal(limit);
      expect(started).to.eql([...Array(30).keys()]);
    });
  }

  it('refuses past the cap with a 503 that names the fix, and recovers', async () => {
    const container = configured({ maxConcurrentTasks: 1, maxQueuedTasks: 1 });
    const finish = latch();
    let started = 0;
    const { url, errors } = await serve(requestScope(container), (ctx) => {
      runLater(() => (started++, finish.opened), { name: 'mail' });
      ctx.status = 202;
    });
    await send(url);
    await until(() => started === 1);
    expect([(await send(url)).status, (await send(url)).status]).to.eql([202, 503]);
    expect(errors[0].error.code).to.equal('LANTERN_TASK_QUEUE_FULL');
    expect(errors[0].error.message).to.include('"mail"').and.include('maxQueuedTasks');
    finish.open();
    await drainTasks(container);
    expect(started).to.equal(2);
    expect((await send(url)).status).to.equal(202);
  });

  it('counts tasks whose work is still open, and frees the places of dropped ones', async () => {
    const container = createContainer();
    let ran = 0;
    const refused = await queue(container, 1001, () => ran++).catch((error) => error);
    expect(refused.message).to.include('1000 waiting');
    await queue(container, 1000, () => ran++);
    await drainTasks(container);
    expect(ran).to.equal(1000);
  });

  it('is shared by the scopes below a container', async () => {
    const container = createContainer();
    let done = false;
    await runInScope(container, (scope) =>
      queue(scope.createScope(), 1, () => sleep(10).then(() => (done = true))),
    );
    await drainTasks(container);
    expect(done).to.equal(true);
  });

  it('lets timers run beside a task that keeps queueing itself', async () => {
    const container = createContainer();
    let stopped = false;
    let rounds = 0;
    const again = () => stopped || ++rounds === 100_000 || runLater(again);
    await runInScope(container, () => runLater(again));
    setTimeout(() => (stopped = true), 5);
    await drainTasks(container);
    expect(rounds).to.be.below(100_000);
  });

  it('has its options checked', () => {
    expect(() => configured({ maxConcurrentTasks: 0 })).to.throw(
      '"maxConcurrentTasks" must be a whole',
    );
    expect(() => configured({ maxQueuedTasks: Infinity })).to.throw('"maxQueuedTasks" must be');
    expect(() => configured({ onError: console })).to.throw('"onError" must be a function');
    expect(() => configured({ concurrency: 1 })).to.throw('Use one of: maxConcurrentTasks');
    expect(() => drainTasks(createContainer(), { timeoutMs: 2 ** 31 })).to.throw('"timeoutMs"');
    expect(() => drainTasks({ timeoutMs: 1 })).to.throw('"container" must be an awilix container');
  });
});

describe('drainTasks', () => {
  it('returns at once when there is nothing to wait for', async () => {
    const result = await drainTasks(createContainer(), { timeoutMs: 600_000 });
    expect(result).to.eql({ dropped: 0, running: 0 });
  });

  it('serves several callers', async () => {
    const container = createContainer();
    await queue(container, 2, () => sleep(5));
    const results = await Promise.all([drainTasks(container), drainTasks(container)]);
    expect(results).to.eql(Array(2).fill({ dropped: 0, running: 0 }));
  });

  it('at its time limit counts what is left, and drops what has not started', async () => {
    const container = configured({ maxConcurrentTasks: 1 });
    const finish = latch();
    let started = 0;
    const task = () => (started++, finish.opened);
    await queue(container, 3, task);
    const open = runInScope(container, () => (runLater(task), finish.opened));
    await until(() => started === 1);
    expect(await drainTasks(container, { timeoutMs: 10 })).to.eql({ dropped: 3, running: 1 });
    finish.open();
    await open;
    expect(await drainTasks(container)).to.eql({ dropped: 0, running: 0 });
    expect(started).to.equal(1);
  });
});
