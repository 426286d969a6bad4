import { runInUnitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { sleep, until } from '../../../../test/support/http.js';
import { failureOf, withNotes } from './support.js';

withNotes('the end of a unit of work', ({ target, add, stored, container }) => {
  const unit = (work, options) => runInUnitOfWork(container, work, options);
  const sql = (text) => target.database.executeSql(text);

  it('does not commit one half of joined work that is still under way', async () => {
    let joined;
    const outer = unit(
      () =>
        new Promise((halfway) => {
          const halves = () =>
            add('debit')
              .then(halfway)
              .then(() => sleep(20))
              .then(() => add('credit'));
          joined = failureOf(unit(halves));
        }),
    );
    expect((await failureOf(outer)).code).to.equal('LANTERN_UNIT_OF_WORK_FAILED');
    expect([(await joined).code, await stored()]).to.eql(['LANTERN_UNIT_OF_WORK_ENDED', []]);
  });

  it('is not left to a statement', async () => {
    const scripts = ['commit', ' END;', 'rollback', 'abort', '-- a\n/* b */ begin; commit'];
    for (const script of scripts) {
      const error = await failureOf(unit(() => add('a').then(() => sql(script))));
      expect([error.code, await stored()], script).to.eql(['LANTERN_INVALID_ARGUMENT', []]);
    }
    await unit(async () => {
      for (const each of ['savepoint s', 'rollback to s', 'rollback work to s']) await sql(each);
      await add('a');
    });
    expect(await stored()).to.eql(['a']);
  });

  it('comes at once on an abort, also while it waits for a connection', async () => {
    const { executeSql } =
      target.kind === 'pglite' ? target.database : await target.open({ maxConnections: 1 });
    let release;
    const holder = unit(() =>
      executeSql('select 1').then(() => new Promise((resolve) => (release = resolve))),
    );
    await until(() => release);
    let reason;
    const write = () => executeSql("insert into notes values ('a')");
    failureOf(unit(write, { signal: AbortSignal.timeout(20) })).then((error) => (reason = error));
    await until(() => reason, 5000).finally(release);
    await holder;
    await executeSql('select 1');
    expect([reason.name, await stored()]).to.eql(['TimeoutError', []]);
  });

  if (target.kind !== 'postgres') return;

  it('stops the statement on the server after an abort, and so frees its locks', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const sleepers = async () =>
      (
        await sql(
          "select 1 from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()",
        )
      ).rowCount;
    const ended = failureOf(
      unit(() => add('a').then(() => sql('select pg_sleep(15)')), { signal }),
    );
    await until(sleepers);
    controller.abort();
    await ended;
    await until(async () => (await sleepers()) === 0);
    expect(await add('a').then(stored)).to.eql(['a']);
  });
});
