import { expect } from 'chai';
import { onEachDatabase } from '../../../../test/support/database.js';
import { failureOf } from './support.js';

const DIGITS = '12345678901234567890.123456789';
const SECRET = 'hunter2ZQ';

/** The type, what is bound to it, and what comes back if that is something else. */
const ROUND_TRIPS = [
  ['numeric', DIGITS],
  ['numeric[]', [DIGITS, '0.10', null]],
  ['numeric[]', [[DIGITS], ['1']]],
  ['bigint', 2n ** 63n - 1n, '9223372036854775807'],
  ['float8', 0.1 + 0.2],
  ['float8[]', [1e-320, -Infinity, NaN]],
  ['date[]', ['2026-01-02', null]],
  ['text[]', ['', 'NULL', null, 'a,"b\\c}', ' é😀 ']],
  ['text[]', []],
  ['text', 7, '7'],
  ['text', { a: 1 }, '{"a":1}'],
  ['boolean', 'f', false],
  ['boolean[]', [true, false]],
  ['timestamptz', new Date('0044-03-15T12:00:00.123Z')],
  ['timestamptz', new Date('-000044-03-15T12:00:00Z')],
  ['timestamptz', 'infinity', Infinity],
  ['timestamptz[]', [new Date('2026-01-02T03:04:05.678Z')]],
  ['jsonb[]', [{ a: ['"'] }, { b: null }]],
  ...['json', 'jsonb', 'document'].flatMap((type) => [
    [type, []],
    [type, ['a']],
    [type, [[1, null], { a: 'b"' }]],
    [type, { list: [] }],
    [type, '["as text"]', ['as text']],
    [type, [new Date(0)], ['1970-01-01T00:00:00.000Z']],
  ]),
];

onEachDatabase('values', (target) => {
  const sql = async (text, values) => (await target.database.executeSql(text, values)).rows;
  const through = async (type, value) => (await sql(`select $1::${type} as v`, [value]))[0].v;
  before(() => sql('create domain document as jsonb; create table days (day date, tags jsonb)'));

  for (const [at, [type, value, expected = value]] of ROUND_TRIPS.entries()) {
    it(`keep their meaning: ${type}, case ${at}`, async () => {
      const read = type === 'document' ? 'document::jsonb' : type;
      expect(await through(read, value)).to.eql(expected);
    });
  }

  it('keep their bytes and digits where the two kinds give other types', async () => {
    const bytes = Buffer.from([0, 92, 255]);
    expect(Buffer.from(await through('bytea', bytes))).to.eql(bytes);
    const big = ['1', '9223372036854775807'];
    expect((await through('bigint[]', big)).map(String)).to.eql(big);
    const interval = await through('interval', '1 day 02:00:00');
    if (target.kind === 'pglite') expect(interval).to.equal('1 day 02:00:00');
    else expect({ ...interval }).to.eql({ days: 1, hours: 2 });
  });

  it('are lists or JSON as their column asks, in one statement of Kysely', async () => {
    const { db } = target.database;
    await db
      .insertInto('days')
      .values([{ tags: [] }, { tags: ['a'] }])
      .execute();
    const found = await sql('select tags from days where tags = $1 or tags ?| $2', [[], ['a']]);
    expect(found).to.eql([{ tags: [] }, { tags: ['a'] }]);
  });

  for (const zone of ['Asia/Jakarta', 'America/Los_Angeles', 'Pacific/Kiritimati', 'UTC']) {
    it(`keep their day and time in ${zone}`, async () => {
      const { TZ } = process.env;
      process.env.TZ = zone;
      try {
        const dates = [new Date(2026, 0, 2), new Date(2026, 0, 2, 23, 59), new Date('2026-01-02')];
        for (const date of dates) {
          expect(await through('date', date)).to.equal('2026-01-02');
          expect(await through('timestamp', date)).to.eql(date);
          expect(await through('timestamptz', date)).to.eql(date);
        }
        expect(await through('date[]', dates)).to.eql(dates.map(() => '2026-01-02'));
      } finally {
        if (TZ === undefined) delete process.env.TZ;
        else process.env.TZ = TZ;
      }
    });
  }

  const QUOTING = [
    ['select to_tsquery($1)', `${SECRET} & & y`, /syntax error in tsquery/],
    ['select $1::jsonpath', `$.a ${SECRET}`, /syntax error/],
    ['select $1::regclass', SECRET, /does not exist/],
    ['select current_setting($1)', SECRET, /unrecognized configuration/],
    ['select date_trunc($1, now())', SECRET, /not recognized/],
    ['select $1::int[]', ['1', SECRET], /invalid input/],
    ['select $1::jsonb', `{"a":${SECRET}}`, /invalid input/],
    ['select shout($1)', SECRET, /^refused/],
  ];
  for (const [text, value, rest] of QUOTING) {
    it(`stay out of the error of ${text}`, async () => {
      await sql(`create or replace function shout(what text) returns int language plpgsql as $$
        begin raise 'refused %', what using detail = what, hint = 'not ' || what; end $$`);
      const error = await failureOf(sql(text, [value]));
      expect(error.message).to.match(rest);
      expect(JSON.stringify([error, error.message, error.stack])).not.to.match(/hunter2/i);
    });
  }
});
