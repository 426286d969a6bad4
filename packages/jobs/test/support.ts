import { createJobs } from '@koa-lantern/jobs';
import { asValue, createContainer } from 'awilix';
import { onEachDatabase } from '../../../test/support/database.js';
import { until } from '../../../test/support/http.js';
import { memoryLogger } from '../../logging/test/support.js';

export { failureOf } from '../../sql/test/database/support.js';

/** Gives `[promise, resolve]`. */
export function gate() {
  let open;
  return [new Promise((resolve) => (open = resolve)), open];
}

export const aborted = (signal) =>
  new Promise((_resolve, reject) => signal.addEventListener('abort', () => reject(signal.reason)));

/** A suite with the table `effects`. Each `setUp` stands for one process, and stops after the test. */
export function withJobs(title, define) {
  onEachDatabase(title, (target) => {
    const sql = async (text, values) => (await target.database.executeSql(text, values)).rows;
    const write = (text) => sql('insert into effects values ($1)', [text]);
    const running = [];

    async function setUp(handlers, options) {
      const { logger, log } = memoryLogger();
      const container = createContainer().register({
        write: asValue(write),
        logger: asValue(logger),
      });
      const quick = { pollIntervalMs: 20, retryDelayMs: 1 };
      const jobs = await createJobs({
        database: target.database,
        container,
        handlers,
        logger,
        ...quick,
        ...options,
      });
      running.push(jobs);
      const closing = () => log.lines.filter((line) => line.outcome);
      return {
        ...{ jobs, log, container, closing },
        outcomes: (count) =>
          until(() => closing().length >= count && closing().map((line) => line.outcome)),
        /** Waits for the job to have this status, and gives it. */
        when: ({ id }, status) =>
          until(() => jobs.get(id).then((job) => job.status === status && job)),
      };
    }

    before(() => sql('create table effects (text text)'));
    afterEach(async () => {
      await Promise.all(running.splice(0).map((jobs) => jobs.stop({ timeoutMs: 100 })));
      await sql(`delete from effects; delete from lantern_jobs; delete from lantern_triggers.job;
 delete from lantern_job_workers`);
    });
    define({
      ...{ target, sql, write, setUp },
      effects: async () =>
        (await sql('select text from effects order by 1')).map((row) => row.text),
      triggers: async () => (await sql('select 1 from lantern_triggers.job')).length,
    });
  });
}
