export const MIGRATIONS = {
  '001_create': `
    create table lantern_idempotency (
      key text collate "C" primary key,
      reply bytea not null,
      expires_at timestamptz not null
    );
    create index lantern_idempotency_expires_at on lantern_idempotency (expires_at);`,
};

export const FIND = `
  select reply from lantern_idempotency where key = $1 and expires_at > clock_timestamp()`;

/**
 * Writes one row if the key is free. The advisory lock spares a rival the wait for that row. The
 * keep-alive probes end the transaction of a machine that has vanished within about a minute.
 */
export const CLAIM = `
  insert into lantern_idempotency as kept (key, reply, expires_at)
  select $1::text, ''::bytea, 'epoch'::timestamptz
  from (
    select set_config('tcp_keepalives_idle', '30', true),
           set_config('tcp_keepalives_interval', '10', true),
           set_config('tcp_keepalives_count', '3', true)
  ) as probes
  where pg_try_advisory_xact_lock(hashtextextended($1::text, 0))
  on conflict (key) do update set reply = excluded.reply, expires_at = excluded.expires_at
  where kept.expires_at <= clock_timestamp()`;

/** Not an UPDATE, whose read would set serializable transactions with other keys at odds. */
export const SAVE = `
  insert into lantern_idempotency as kept (key, reply, expires_at)
  values ($1, $2, clock_timestamp() + $3::float8 * interval '1 millisecond')
  on conflict (key) do update set reply = excluded.reply, expires_at = excluded.expires_at
  where kept.expires_at <= clock_timestamp()`;

export const PRUNE_ROWS = 500;

export const PRUNE = `
  delete from lantern_idempotency where key in (
    select key from lantern_idempotency where expires_at <= now()
    limit ${PRUNE_ROWS} for update skip locked
  )`;
