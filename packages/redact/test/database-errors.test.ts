import { readFileSync } from 'node:fs';
import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';

// What pg 8.23, mysql2 3.27, Knex 3.3, Sequelize 6.37, Drizzle 0.45, TypeORM 0.3 and Prisma 6.19
// threw on PostgreSQL and MariaDB: each error's class, name, message and own fields.
const RECORDED = JSON.parse(
  readFileSync(new URL('fixtures/database-errors.json', import.meta.url), 'utf8'),
);
const BOUND = /ada@example|quiet-o|'tter|\(77\)|48213/;

function revive(value) {
  if (Array.isArray(value)) return value.map(revive);
  if (typeof value !== 'object' || value === null) return value;
  const { $class, ...fields } = Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, revive(each)]),
  );
  if ($class === undefined) return fields;
  const { [$class]: Class } = { [$class]: class extends Error {} };
  return Object.assign(new Class(fields.message), fields);
}

describe("a database client's error", () => {
  const redactor = createRedactor({ follow: false });

  for (const [name, recorded] of Object.entries(RECORDED)) {
    it(`loses its values and keeps its statement: ${name}`, () => {
      const masked = redactor.value(revive(recorded));
      expect(JSON.stringify(masked)).not.to.match(BOUND);
      expect(masked.code).to.equal(recorded.code);
      expect(masked.message.slice(0, 12)).to.equal(recorded.message.slice(0, 12));
      for (const key of ['sql', 'query'].filter((each) => each in recorded)) {
        expect(masked[key]).to.include(/^[^'\d]*/.exec(recorded[key])[0]);
      }
    });
  }

  it('has values to lose in nearly all of those', () => {
    const quoting = Object.values(RECORDED).filter((each) => BOUND.test(JSON.stringify(each)));
    expect(quoting.length).to.be.above(30);
  });

  it('is not taken for any error that has `params` or `value`', () => {
    const error = Object.assign(new RangeError('too big'), { params: { limit: 9 }, value: 12 });
    expect(redactor.value(error)).to.deep.include({ params: { limit: 9 }, value: 12 });
  });
});
