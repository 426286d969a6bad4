import { asValue, createContainer } from 'awilix';
import { onEachDatabase } from '../../../../test/support/database.js';

export const failureOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`It gave ${value}.`)),
    (error) => error,
  );

/** A suite with the table `notes`, emptied before each test. A repeated text fails at the commit. */
export function withNotes(title, define) {
  onEachDatabase(title, (target) => {
    const add = (text) => target.database.db.insertInto('notes').values({ text }).execute();
    const stored = async () =>
      (await target.database.executeSql('select text from notes order by text')).rows.map(
        (row) => row.text,
      );
    const container = createContainer().register({ add: asValue(add) });
    before(() =>
      target.database.executeSql(
        'create table notes (text text not null unique deferrable initially deferred)',
      ),
    );
    beforeEach(() => target.database.executeSql('truncate notes'));
    define({ target, add, stored, container });
  });
}
