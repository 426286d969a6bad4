import { expect } from 'chai';
import { failureOf, gate, withJobs } from './support.js';

const handlers = { note: () => () => {} };
const createsSchema = (text) => /create schema/i.test(text);

withJobs('the first start', ({ target, sql, setUp }) => {
  beforeEach(() =>
    sql(`drop schema if exists lantern_triggers cascade;
      drop table if exists lantern_jobs, lantern_job_workers, lantern_migrations`),
  );

  it('stops with the error of the database if the schema cannot be made, and can be repeated', async () => {
    const executeSql = (text, values) =>
      target.database.executeSql(createsSchema(text) ? 'select no_such' : text, values);
    const error = await failureOf(
      setUp(handlers, { database: { ...target.database, executeSql } }),
    );
    expect(error.code).to.equal('42703');
    const { jobs } = await setUp(handlers);
    expect((await jobs.enqueue('note')).status).to.equal('pending');
  });

  if (target.kind !== 'postgres') return;

  const languages = {
    English: (error) => error,
    'another language': (error) => Object.assign(error, { message: 'existiert bereits' }),
  };
  for (const [language, translate] of Object.entries(languages)) {
    it(`lets three instances race for the schema, on a server that speaks ${language}`, async () => {
      const [allArrived, open] = gate();
      let arrived = 0;
      const start = async () => {
        const database = await target.open();
        const executeSql = async (text, values) => {
          // Each has by now seen that there is no schema.
          if (createsSchema(text)) await (++arrived === 3 ? open() : allArrived);
          return database.executeSql(text, values).catch((error) => {
            throw translate(error);
          });
        };
        return setUp(handlers, { database: { ...database, executeSql } });
      };
      const instances = await Promise.all([start(), start(), start()]);
      expect(arrived).to.equal(3);
      instances[0].jobs.start();
      await instances[1].when(await instances[2].jobs.enqueue('note'), 'completed');
    });
  }
});
