/** What we need of `openDatabase`, whose package stands on a higher floor. */
export interface JobDatabase {
  readonly kind: 'postgres' | 'pglite';
  executeSql<Row>(
    this: void,
    text: string,
    values?: readonly unknown[],
  ): Promise<{ rows: Row[]; rowCount: number }>;
  migrate(
    owner: string,
    migrations: Readonly<Record<string, string | (() => Promise<unknown>)>>,
  ): Promise<unknown>;
}

/** A released step never changes. `json` keeps what `jsonb` refuses, such as `\u0000`. */
export const MIGRATIONS = {
  '001_create': `
    create table lantern_jobs (
      id uuid primary key,
      handler text not null,
      name text,
      payload json,
      properties json not null,
      origin json not null,
      correlation_id text,
      tenant_id text,
      user_id text,
      status text not null,
      attempts integer not null default 0,
      last_error json,
      run_at timestamptz not null,
      cron text,
      time_zone text,
      trigger_id uuid,
      lease_until timestamptz,
      unhandled_since timestamptz,
      created_at timestamptz not null,
      modified_at timestamptz not null,
      handled_at timestamptz
    );
    create unique index lantern_jobs_name on lantern_jobs (name)
      where name is not null and status in ('pending', 'running');
    create index lantern_jobs_status on lantern_jobs (status, modified_at);
    create index lantern_jobs_created on lantern_jobs (created_at, id);`,
  '002_workers': `
    create table lantern_job_workers (
      id uuid primary key,
      handlers text[] not null,
      alive_until timestamptz not null
    );
    create index lantern_jobs_due on lantern_jobs (handler, run_at) where status = 'pending';`,
};
