import { conflict, fail, ok } from '@koa-lantern/result';
import {
  afterCommit,
  configureScopes,
  currentScope,
  currentUnitOfWork,
  drainTasks,
  runInUnitOfWork,
  runLater,
} from '@koa-lantern/scope';
import { asFunction, createContainer } from 'awilix';
import { expect } from 'chai';
import { sleep, until } from '../../../../test/support/http.js';
import { failureOf, withNotes } from './support.js';

withNotes('runInUnitOfWork', ({ target, add, stored, container }) => {
  const unit = (work, options) => runInUnitOfWork(container, work, options);
  const thrower = (text) => async () => {
    await add(text);
    throw new Error('no');
  };
  const setting = async (name) => (await target.database.executeSql(`show ${name}`)).rows[0][name];

  it('commits what all its repositories write, also side by side, and gives the result', async () => {
    const result = await unit(async ({ cradle }) => {
      await Promise.all([
        cradle.add('a'),
        add('b'),
        target.database.executeSql("insert into notes values ('c')"),
      ]);
      return ok(7);
    });
    expect([result.value, await stored()]).to.eql([7, ['a', 'b', 'c']]);
  });

  it('rolls back on a throw and on a failed result', async () => {
    expect((await failureOf(unit(thrower('a')))).message).to.equal('no');
    const failed = fail(conflict());
    expect(await unit(() => add('b').then(() => failed))).to.equal(failed);
    expect(await stored()).to.eql([]);
  });

  it('rolls back at once on an abort, refuses what the work still tries, and then disposes', async () => {
    const events = [];
    const services = createContainer().register({
      file: asFunction(() => 'open')
        .scoped()
        .disposer(() => events.push('disposed')),
    });
    const controller = new AbortController();
    let resume;
    const running = runInUnitOfWork(
      services,
      async ({ cradle }) => {
        await add(cradle.file);
        await new Promise((resolve) => (resume = resolve));
        events.push((await failureOf(add('late'))).code);
      },
      { signal: controller.signal },
    );
    await until(() => resume);
    controller.abort(new Error('enough'));
    expect((await failureOf(running)).message).to.equal('enough');
    expect([await stored(), events]).to.eql([[], []]);
    resume();
    await until(() => events.length === 2);
    expect([await stored(), events]).to.eql([[], ['LANTERN_UNIT_OF_WORK_ENDED', 'disposed']]);
  });

  it('does not start under a signal that has aborted', async () => {
    expect((await failureOf(unit(() => add('a'), { signal: AbortSignal.abort() }))).name).to.equal(
      'AbortError',
    );
    expect(await stored()).to.eql([]);
  });

  it('rejects when the commit fails, and when a failed statement was swallowed', async () => {
    expect((await failureOf(unit(() => add('a').then(() => add('a'))))).code).to.equal('23505');
    const swallowing = unit(() => add('b').then(() => add(null).catch(() => {})));
    expect((await failureOf(swallowing)).code).to.equal('LANTERN_UNIT_OF_WORK_FAILED');
    expect(await stored()).to.eql([]);
  });

  it('refuses a statement that comes after the commit', async () => {
    let late;
    await unit(() => void (late = failureOf(sleep(20).then(() => add('late')))));
    expect((await late).code).to.equal('LANTERN_UNIT_OF_WORK_ENDED');
  });

  it('joins the unit around it with a scope of its own, and shares its fate', async () => {
    await failureOf(
      unit(async (outer) => {
        const around = currentUnitOfWork();
        await unit((inner) => {
          expect(inner).to.equal(currentScope()).and.not.equal(outer);
          expect(currentUnitOfWork()).to.equal(around);
          return add('inner');
        });
        throw new Error('no');
      }),
    ).then((error) => expect(error.message).to.equal('no'));
    for (const inner of [thrower('b'), () => fail(conflict())]) {
      const error = await failureOf(
        unit(() =>
          add('a').then(() =>
            unit(inner)
              .catch(() => {})
              .then(() => 'handled'),
          ),
        ),
      );
      expect(error.code).to.equal('LANTERN_UNIT_OF_WORK_FAILED');
    }
    expect(await stored()).to.eql([]);
  });

  it('lets savepoints fail alone, also when they are started together', async () => {
    const saving = (work) => unit(work, { mode: 'savepoint' }).catch(() => {});
    await unit(async () => {
      await Promise.all([
        saving(() =>
          add('a')
            .then(() => sleep(10))
            .then(() => add(null)),
        ),
        saving(() => add('b').then(() => saving(thrower('c')))),
        saving(() => add('d').then(() => add(null).catch(() => {}))),
      ]);
      await add('e');
    });
    expect(await stored()).to.eql(['b', 'e']);
  });

  it("makes Kysely's own transaction a savepoint inside, and a transaction outside", async () => {
    const own = (text, fails) =>
      target.database.db
        .transaction()
        .execute(async (trx) => {
          await trx.insertInto('notes').values({ text }).execute();
          if (fails) throw new Error('no');
        })
        .catch(() => {});
    await unit(() => own('a', true).then(() => own('b')));
    await unit(() => own('c').then(() => fail(conflict())));
    await own('d', true).then(() => own('e'));
    expect(await stored()).to.eql(['b', 'e']);
  });

  for (const mode of ['new', 'none']) {
    it(`keeps the writes of mode '${mode}' when the unit around it fails`, async () => {
      await failureOf(unit(() => unit(() => add('apart'), { mode }).then(thrower('outer'))));
      expect(await stored()).to.eql(['apart']);
    });

    it(`runs mode '${mode}' beside an open transaction, or says that it would deadlock`, async () => {
      const nested = unit(() => add('outer').then(() => unit(() => add('apart'), { mode })));
      if (target.kind === 'pglite')
        expect((await failureOf(nested)).code).to.equal('LANTERN_WOULD_DEADLOCK');
      else expect(await nested.then(stored)).to.eql(['apart', 'outer']);
    });
  }

  it('sets the isolation level and read-only, and refuses to join a unit with others', async () => {
    const options = { isolation: 'serializable', readOnly: true };
    const read = () =>
      Promise.all([setting('transaction_isolation'), setting('transaction_read_only')]);
    expect(await unit(() => unit(read), options)).to.eql(['serializable', 'on']);
    expect(await unit(read)).to.eql(['read committed', 'off']);
    expect((await failureOf(unit(() => unit(read, options)))).message).to.include(
      'another "isolation"',
    );
    expect((await failureOf(unit(read, { isolation: 'x; drop' }))).code).to.equal(
      'LANTERN_INVALID_OPTION',
    );
  });

  it('runs hooks and tasks after the outermost commit only, and reports what a hook throws', async () => {
    const events = [];
    const services = createContainer();
    configureScopes(services, {
      onError: (error, { source }) => events.push(`${source} ${error.message}`),
    });
    const plan = (name) => {
      afterCommit(async () => events.push(`hook ${name} ${await stored()}`));
      runLater(() => events.push(`task ${name}`));
    };
    const run = (work, options) => runInUnitOfWork(services, work, options);
    await run(async () => {
      await add('a');
      afterCommit(() => Promise.reject(new Error('broke')));
      await run(() => plan('kept'), { mode: 'savepoint' });
      await run(() => (plan('undone'), fail(conflict())), { mode: 'savepoint' });
      await sleep(10);
      events.push('end');
    });
    await run(() => (plan('failed'), fail(conflict())));
    await failureOf(run(() => (plan('uncommitted'), add('a'))));
    await drainTasks(services);
    expect(events).to.eql(['end', 'afterCommit broke', 'hook kept a', 'task kept']);
    expect(() => afterCommit(() => {})).to.throw('outside any unit of work');
  });

  it('keeps 50 units at a time apart', async () => {
    const texts = Array.from({ length: 50 }, (_, at) => String(at).padStart(2, '0'));
    await Promise.all(
      texts.map((text, at) =>
        unit(() =>
          add(text)
            .then(() => sleep(1))
            .then(() => (at % 2 ? fail(conflict()) : ok())),
        ),
      ),
    );
    expect(await stored()).to.eql(texts.filter((_, at) => at % 2 === 0));
  });

  if (target.kind === 'postgres') {
    it('does not wait for a running statement after an abort', async () => {
      const work = () => add('a').then(() => target.database.executeSql('select pg_sleep(60)'));
      expect((await failureOf(unit(work, { signal: AbortSignal.timeout(200) }))).name).to.equal(
        'TimeoutError',
      );
      await target.database.executeSql(
        "select pg_terminate_backend(pid) from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()",
      );
      expect(await stored()).to.eql([]);
    });

    it('fails with 503 when its connection is cut, and the next unit works', async () => {
      const cut = () => target.database.executeSql('select pg_terminate_backend(pg_backend_pid())');
      expect((await failureOf(unit(() => add('a').then(cut)))).status).to.equal(503);
      expect(
        (
          await failureOf(
            unit(() =>
              add('a')
                .then(cut)
                .catch(() => {}),
            ),
          )
        ).status,
      ).to.equal(503);
      expect(await unit(() => add('b')).then(stored)).to.eql(['b']);
    });

    it('gives 409 to the loser of a serialization conflict', async () => {
      let reads = 0;
      const write = (text) =>
        unit(
          async () => {
            await stored();
            reads++;
            await until(() => reads === 2);
            await add(text);
          },
          { isolation: 'serializable' },
        ).then(
          () => 200,
          (error) => error.status,
        );
      expect(await Promise.all([write('a'), write('b')])).to.have.members([200, 409]);
    });
  }
});
