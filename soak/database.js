// The gateway's embedded database, before the gateway opens it and after it has closed it.
import { openDatabase } from 'koa-lantern/sql';
import { MIGRATIONS } from '../examples/gateway/dist/tables.js';
import { SECRET_PREFIX } from './identity.js';
import { REFUSED_QUANTITY } from './mix.js';

const REFUSAL = `
  create function refuse() returns trigger language plpgsql as $$
  declare placed orders;
  begin
    select * into placed from orders where id = new.order_id;
    if placed.quantity = ${REFUSED_QUANTITY} then
      raise exception 'cannot mail % by smtp://shop:${SECRET_PREFIX}@localhost', placed.email
        using detail = 'password=${SECRET_PREFIX}';
    end if;
    return new;
  end $$;
  create trigger refuse before insert on confirmations for each row execute function refuse();`;

const PAGE = `
  select jobs.*, orders.email from lantern_jobs jobs
  left join orders on orders.id::text = jobs.payload->>'orderId'
  where jobs.id > $1 order by jobs.id limit 500`;

async function using(dataDir, work) {
  const database = await openDatabase({ dataDir });
  await work(database).finally(database.close);
}

/** The gateway's job never fails by itself. This makes some fail, with a secret in the error. */
export const prepareDatabase = (dataDir) =>
  using(dataDir, async (database) => {
    await database.migrate('gateway', MIGRATIONS);
    await database.executeSql(REFUSAL);
  });

/** Calls `onJob` with each stored job, and the `email` of its order. */
export const readJobs = (dataDir, onJob) =>
  using(dataDir, async (database) => {
    for (let after = '00000000-0000-0000-0000-000000000000'; after !== undefined;) {
      const { rows } = await database.executeSql(PAGE, [after]);
      rows.forEach(onJob);
      after = rows.at(-1)?.id;
    }
  });
