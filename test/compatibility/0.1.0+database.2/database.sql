CREATE SCHEMA lantern_triggers;
CREATE TYPE lantern_triggers.job_state AS ENUM (
    'created',
    'retry',
    'active',
    'completed',
    'cancelled',
    'failed'
);
CREATE FUNCTION lantern_triggers.create_queue(queue_name text, options json) RETURNS void
    LANGUAGE plpgsql
    AS $_$
    DECLARE
      table_name varchar := 'j' || encode(sha224(queue_name::bytea), 'hex');
      queue_created_on timestamptz;
    BEGIN
      WITH q as (
      INSERT INTO lantern_triggers.queue (
        name,
        policy,
        retry_limit,
        retry_delay,
        retry_backoff,
        expire_seconds,
        retention_minutes,
        dead_letter,
        partition_name
      )
      VALUES (
        queue_name,
        options->>'policy',
        (options->>'retryLimit')::int,
        (options->>'retryDelay')::int,
        (options->>'retryBackoff')::bool,
        (options->>'expireInSeconds')::int,
        (options->>'retentionMinutes')::int,
        options->>'deadLetter',
        table_name
      )
      ON CONFLICT DO NOTHING
      RETURNING created_on
      )
      SELECT created_on into queue_created_on from q;
      IF queue_created_on IS NULL THEN
        RETURN;
      END IF;
      EXECUTE format('CREATE TABLE lantern_triggers.%I (LIKE lantern_triggers.job INCLUDING DEFAULTS)', table_name);
      EXECUTE format('ALTER TABLE lantern_triggers.%1$I ADD PRIMARY KEY (name, id)', table_name);
      EXECUTE format('ALTER TABLE lantern_triggers.%1$I ADD CONSTRAINT q_fkey FOREIGN KEY (name) REFERENCES lantern_triggers.queue (name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED', table_name);
      EXECUTE format('ALTER TABLE lantern_triggers.%1$I ADD CONSTRAINT dlq_fkey FOREIGN KEY (dead_letter) REFERENCES lantern_triggers.queue (name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i1 ON lantern_triggers.%1$I (name, COALESCE(singleton_key, '''')) WHERE state = ''created'' AND policy = ''short''', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i2 ON lantern_triggers.%1$I (name, COALESCE(singleton_key, '''')) WHERE state = ''active'' AND policy = ''singleton''', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i3 ON lantern_triggers.%1$I (name, state, COALESCE(singleton_key, '''')) WHERE state <= ''active'' AND policy = ''stately''', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i4 ON lantern_triggers.%1$I (name, singleton_on, COALESCE(singleton_key, '''')) WHERE state <> ''cancelled'' AND singleton_on IS NOT NULL', table_name);
      EXECUTE format('CREATE INDEX %1$s_i5 ON lantern_triggers.%1$I (name, start_after) INCLUDE (priority, created_on, id) WHERE state < ''active''', table_name);
      EXECUTE format('ALTER TABLE lantern_triggers.%I ADD CONSTRAINT cjc CHECK (name=%L)', table_name, queue_name);
      EXECUTE format('ALTER TABLE lantern_triggers.job ATTACH PARTITION lantern_triggers.%I FOR VALUES IN (%L)', table_name, queue_name);
    END;
    $_$;
CREATE FUNCTION lantern_triggers.delete_queue(queue_name text) RETURNS void
    LANGUAGE plpgsql
    AS $$
    DECLARE
      table_name varchar;
    BEGIN
      WITH deleted as (
        DELETE FROM lantern_triggers.queue
        WHERE name = queue_name
        RETURNING partition_name
      )
      SELECT partition_name from deleted INTO table_name;
      EXECUTE format('DROP TABLE IF EXISTS lantern_triggers.%I', table_name);
    END;
    $$;
CREATE TABLE lantern_triggers.archive (
    id uuid NOT NULL,
    name text NOT NULL,
    priority integer NOT NULL,
    data jsonb,
    state lantern_triggers.job_state NOT NULL,
    retry_limit integer NOT NULL,
    retry_count integer NOT NULL,
    retry_delay integer NOT NULL,
    retry_backoff boolean NOT NULL,
    start_after timestamp with time zone NOT NULL,
    started_on timestamp with time zone,
    singleton_key text,
    singleton_on timestamp without time zone,
    expire_in interval NOT NULL,
    created_on timestamp with time zone NOT NULL,
    completed_on timestamp with time zone,
    keep_until timestamp with time zone NOT NULL,
    output jsonb,
    dead_letter text,
    policy text,
    archived_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE lantern_triggers.job (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    data jsonb,
    state lantern_triggers.job_state DEFAULT 'created'::lantern_triggers.job_state NOT NULL,
    retry_limit integer DEFAULT 2 NOT NULL,
    retry_count integer DEFAULT 0 NOT NULL,
    retry_delay integer DEFAULT 0 NOT NULL,
    retry_backoff boolean DEFAULT false NOT NULL,
    start_after timestamp with time zone DEFAULT now() NOT NULL,
    started_on timestamp with time zone,
    singleton_key text,
    singleton_on timestamp without time zone,
    expire_in interval DEFAULT '00:15:00'::interval NOT NULL,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    completed_on timestamp with time zone,
    keep_until timestamp with time zone DEFAULT (now() + '14 days'::interval) NOT NULL,
    output jsonb,
    dead_letter text,
    policy text
)
PARTITION BY LIST (name);
CREATE TABLE lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    data jsonb,
    state lantern_triggers.job_state DEFAULT 'created'::lantern_triggers.job_state NOT NULL,
    retry_limit integer DEFAULT 2 NOT NULL,
    retry_count integer DEFAULT 0 NOT NULL,
    retry_delay integer DEFAULT 0 NOT NULL,
    retry_backoff boolean DEFAULT false NOT NULL,
    start_after timestamp with time zone DEFAULT now() NOT NULL,
    started_on timestamp with time zone,
    singleton_key text,
    singleton_on timestamp without time zone,
    expire_in interval DEFAULT '00:15:00'::interval NOT NULL,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    completed_on timestamp with time zone,
    keep_until timestamp with time zone DEFAULT (now() + '14 days'::interval) NOT NULL,
    output jsonb,
    dead_letter text,
    policy text,
    CONSTRAINT cjc CHECK ((name = 'jobs'::text))
);
CREATE TABLE lantern_triggers.queue (
    name text NOT NULL,
    policy text,
    retry_limit integer,
    retry_delay integer,
    retry_backoff boolean,
    expire_seconds integer,
    retention_minutes integer,
    dead_letter text,
    partition_name text,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    updated_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE lantern_triggers.schedule (
    name text NOT NULL,
    cron text NOT NULL,
    timezone text,
    data jsonb,
    options jsonb,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    updated_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE lantern_triggers.subscription (
    event text NOT NULL,
    name text NOT NULL,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    updated_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE lantern_triggers.version (
    version integer NOT NULL,
    maintained_on timestamp with time zone,
    cron_on timestamp with time zone,
    monitored_on timestamp with time zone
);
CREATE TABLE public.lantern_idempotency (
    key text NOT NULL COLLATE pg_catalog."C",
    reply bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.lantern_job_workers (
    id uuid NOT NULL,
    handlers text[] NOT NULL,
    alive_until timestamp with time zone NOT NULL
);
CREATE TABLE public.lantern_jobs (
    id uuid NOT NULL,
    handler text NOT NULL,
    name text,
    payload json,
    properties json NOT NULL,
    origin json NOT NULL,
    correlation_id text,
    tenant_id text,
    user_id text,
    status text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    last_error json,
    run_at timestamp with time zone NOT NULL,
    cron text,
    time_zone text,
    trigger_id uuid,
    lease_until timestamp with time zone,
    unhandled_since timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    modified_at timestamp with time zone NOT NULL,
    handled_at timestamp with time zone
);
CREATE TABLE public.lantern_migrations (
    owner text NOT NULL,
    name text NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.orders (
    sku text
);
ALTER TABLE ONLY lantern_triggers.job ATTACH PARTITION lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 FOR VALUES IN ('jobs');
INSERT INTO lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 VALUES ('3d132f01-6df9-4324-be5a-34c8b513951e', 'jobs', 0, '{"jobId": "c54555c1-7cad-4d9b-9c5a-ed6c3e687586"}', 'created', 2147483647, 0, 0, false, '2026-12-24 18:06:28.164+00', NULL, NULL, NULL, '00:15:00', '2026-12-24 18:06:28.151649+00', NULL, '2027-01-07 18:06:28.164+00', NULL, NULL, 'standard');
INSERT INTO lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 VALUES ('dd4f0ca3-b5ff-4431-935c-3291d5ac435d', 'jobs', 0, '{"jobId": "137a70b9-1f43-4410-97b5-2e1cff63b164"}', 'created', 2147483647, 0, 0, false, '2026-12-31 17:00:00+00', NULL, NULL, NULL, '00:15:00', '2026-12-24 18:06:28.181208+00', NULL, '2027-01-14 17:00:00+00', NULL, NULL, 'standard');
INSERT INTO lantern_triggers.queue VALUES ('jobs', 'standard', 2147483647, NULL, NULL, 900, NULL, NULL, 'j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5', '2026-12-24 18:06:27.913891+00', '2026-12-24 18:06:27.913891+00');
INSERT INTO lantern_triggers.version VALUES (24, NULL, NULL, NULL);
INSERT INTO public.lantern_idempotency VALUES ('dd3b40d6e381dad0aff096e2d92f95e76c74659dcf4cbd2a34bfa6016a2a0dd2', '\x7b2272657175657374223a7b22746172676574223a225471685852336f324442496947464338665358766e585577795a42626c562f31327261434c4f4e61336b553d222c22626f6479223a22557442683664487a61396d44576855446778724267614f3439453865693752574b4b516546757050456a343d227d2c22737461747573223a3230312c2268656164657273223a7b22636f6e74656e742d74797065223a226170706c69636174696f6e2f6a736f6e3b20636861727365743d7574662d38227d2c226b696e64223a226a736f6e227d0a7b226f72646572223a317d', '2999-01-01 00:00:00+00');
INSERT INTO public.lantern_idempotency VALUES ('0ca021756edfa20472e2f0d1180136193f295cffaa009bd08f0f9b1c7cef206e', '\x7b2272657175657374223a7b22746172676574223a22554d4e39704941732b775067503654644f41566b4e546379337845504d6332466778434548743571692b4d3d222c22626f6479223a2235434a2f64425441684e5765774f686d6c314279675947353755736e5064304a6e6476726f516566494f733d227d2c22737461747573223a3230312c2268656164657273223a7b22636f6e74656e742d74797065223a226170706c69636174696f6e2f6a736f6e3b20636861727365743d7574662d38227d2c226b696e64223a226a736f6e227d0a7b226f72646572223a327d', '2999-01-01 00:00:00+00');
INSERT INTO public.lantern_jobs VALUES ('d5c33168-0bc1-4d44-9f12-2eb054c69a03', 'confirm', NULL, '{"sku":"A-1"}', '{"channel":"web"}', '{"requestId":"order","correlationId":"c-order","tenantId":"t1","userId":"u1","culture":"id","timeZone":"Asia/Jakarta","span":{"traceId":"16b8bc33055ac7416a49b6f328caea8f","spanId":"bc246e1bb30dbfc2"}}', 'c-order', 't1', 'u1', 'completed', 1, NULL, '2026-12-24 18:06:28.062755+00', NULL, NULL, NULL, '2026-12-24 18:06:58.078851+00', NULL, '2026-12-24 18:06:28.062755+00', '2026-12-24 18:06:28.094623+00', '2026-12-24 18:06:28.094623+00');
INSERT INTO public.lantern_jobs VALUES ('85564e6c-aa91-4451-951f-f0620fae034a', 'refuse', NULL, NULL, '{}', '{}', NULL, NULL, NULL, 'failed', 1, '{"type":"CodedError","message":"Out of stock.","code":"ERR-BIZ-001","stack":"CodedError: Out of stock."}', '2026-12-24 18:06:28.086983+00', NULL, NULL, NULL, '2026-12-24 18:06:58.102278+00', NULL, '2026-12-24 18:06:28.086983+00', '2026-12-24 18:06:28.121613+00', '2026-12-24 18:06:28.121613+00');
INSERT INTO public.lantern_jobs VALUES ('c54555c1-7cad-4d9b-9c5a-ed6c3e687586', 'confirm', NULL, '{"sku":"A-1"}', '{"channel":"web"}', '{"requestId":"waiting","correlationId":"c-waiting","tenantId":"t1","userId":"u1","culture":"id","timeZone":"Asia/Jakarta","span":{"traceId":"9ba1bd224211c334388909c235a5be9e","spanId":"495d7e8343a30c3c"}}', 'c-waiting', 't1', 'u1', 'pending', 0, NULL, '2026-12-24 18:06:28.164169+00', NULL, NULL, '3d132f01-6df9-4324-be5a-34c8b513951e', NULL, NULL, '2026-12-24 18:06:28.164169+00', '2026-12-24 18:06:28.164169+00', NULL);
INSERT INTO public.lantern_jobs VALUES ('137a70b9-1f43-4410-97b5-2e1cff63b164', 'confirm', 'yearly', '{}', '{}', '{}', NULL, NULL, NULL, 'pending', 0, NULL, '2026-12-31 17:00:00+00', '0 0 1 1 *', 'Asia/Jakarta', 'dd4f0ca3-b5ff-4431-935c-3291d5ac435d', NULL, NULL, '2026-12-24 18:06:28.182343+00', '2026-12-24 18:06:28.182343+00', NULL);
INSERT INTO public.lantern_jobs VALUES ('084277cd-dbf7-47a2-ae1f-7bd03ce682ff', 'confirm', NULL, '{}', '{}', '{}', NULL, NULL, NULL, 'cancelled', 0, NULL, '2026-12-24 18:06:28.185342+00', NULL, NULL, NULL, NULL, NULL, '2026-12-24 18:06:28.185342+00', '2026-12-24 18:06:28.188848+00', NULL);
INSERT INTO public.lantern_migrations VALUES ('shop', '001_orders', '2026-12-24 18:06:27.850836+00');
INSERT INTO public.lantern_migrations VALUES ('lantern_jobs', '001_create', '2026-12-24 18:06:27.863541+00');
INSERT INTO public.lantern_migrations VALUES ('lantern_jobs', '002_workers', '2026-12-24 18:06:27.863541+00');
INSERT INTO public.lantern_migrations VALUES ('lantern_triggers', '001_queue', '2026-12-24 18:06:27.913891+00');
INSERT INTO public.lantern_migrations VALUES ('lantern_triggers', '002_fetch_order', '2026-12-24 18:06:27.913891+00');
INSERT INTO public.lantern_migrations VALUES ('lantern_idempotency', '001_create', '2026-12-24 18:06:27.932311+00');
INSERT INTO public.orders VALUES ('A-1');
INSERT INTO public.orders VALUES ('A-1');
ALTER TABLE ONLY lantern_triggers.archive
    ADD CONSTRAINT archive_pkey PRIMARY KEY (name, id);
ALTER TABLE ONLY lantern_triggers.job
    ADD CONSTRAINT job_pkey PRIMARY KEY (name, id);
ALTER TABLE ONLY lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5
    ADD CONSTRAINT j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5_pkey PRIMARY KEY (name, id);
ALTER TABLE ONLY lantern_triggers.queue
    ADD CONSTRAINT queue_pkey PRIMARY KEY (name);
ALTER TABLE ONLY lantern_triggers.schedule
    ADD CONSTRAINT schedule_pkey PRIMARY KEY (name);
ALTER TABLE ONLY lantern_triggers.subscription
    ADD CONSTRAINT subscription_pkey PRIMARY KEY (event, name);
ALTER TABLE ONLY lantern_triggers.version
    ADD CONSTRAINT version_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.lantern_idempotency
    ADD CONSTRAINT lantern_idempotency_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.lantern_job_workers
    ADD CONSTRAINT lantern_job_workers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.lantern_jobs
    ADD CONSTRAINT lantern_jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.lantern_migrations
    ADD CONSTRAINT lantern_migrations_pkey PRIMARY KEY (owner, name);
CREATE INDEX archive_i1 ON lantern_triggers.archive USING btree (archived_on);
CREATE INDEX fetch_order ON ONLY lantern_triggers.job USING btree (name, created_on, id, start_after) WHERE (state < 'active'::lantern_triggers.job_state);
CREATE INDEX j54c379fa714714243ddb008a3ebc_name_created_on_id_start_afte_idx ON lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 USING btree (name, created_on, id, start_after) WHERE (state < 'active'::lantern_triggers.job_state);
CREATE UNIQUE INDEX j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5_i1 ON lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 USING btree (name, COALESCE(singleton_key, ''::text)) WHERE ((state = 'created'::lantern_triggers.job_state) AND (policy = 'short'::text));
CREATE UNIQUE INDEX j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5_i2 ON lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 USING btree (name, COALESCE(singleton_key, ''::text)) WHERE ((state = 'active'::lantern_triggers.job_state) AND (policy = 'singleton'::text));
CREATE UNIQUE INDEX j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5_i3 ON lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 USING btree (name, state, COALESCE(singleton_key, ''::text)) WHERE ((state <= 'active'::lantern_triggers.job_state) AND (policy = 'stately'::text));
CREATE UNIQUE INDEX j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5_i4 ON lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 USING btree (name, singleton_on, COALESCE(singleton_key, ''::text)) WHERE ((state <> 'cancelled'::lantern_triggers.job_state) AND (singleton_on IS NOT NULL));
CREATE INDEX j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5_i5 ON lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5 USING btree (name, start_after) INCLUDE (priority, created_on, id) WHERE (state < 'active'::lantern_triggers.job_state);
CREATE INDEX lantern_idempotency_expires_at ON public.lantern_idempotency USING btree (expires_at);
CREATE INDEX lantern_jobs_created ON public.lantern_jobs USING btree (created_at, id);
CREATE INDEX lantern_jobs_due ON public.lantern_jobs USING btree (handler, run_at) WHERE (status = 'pending'::text);
CREATE UNIQUE INDEX lantern_jobs_name ON public.lantern_jobs USING btree (name) WHERE ((name IS NOT NULL) AND (status = ANY (ARRAY['pending'::text, 'running'::text])));
CREATE INDEX lantern_jobs_status ON public.lantern_jobs USING btree (status, modified_at);
ALTER INDEX lantern_triggers.fetch_order ATTACH PARTITION lantern_triggers.j54c379fa714714243ddb008a3ebc_name_created_on_id_start_afte_idx;
ALTER INDEX lantern_triggers.job_pkey ATTACH PARTITION lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5_pkey;
ALTER TABLE ONLY lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5
    ADD CONSTRAINT dlq_fkey FOREIGN KEY (dead_letter) REFERENCES lantern_triggers.queue(name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY lantern_triggers.j54c379fa714714243ddb008a3ebcf2c13b227ef8b6477c7babc2aeb5
    ADD CONSTRAINT q_fkey FOREIGN KEY (name) REFERENCES lantern_triggers.queue(name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY lantern_triggers.queue
    ADD CONSTRAINT queue_dead_letter_fkey FOREIGN KEY (dead_letter) REFERENCES lantern_triggers.queue(name);
ALTER TABLE ONLY lantern_triggers.schedule
    ADD CONSTRAINT schedule_name_fkey FOREIGN KEY (name) REFERENCES lantern_triggers.queue(name) ON DELETE CASCADE;
ALTER TABLE ONLY lantern_triggers.subscription
    ADD CONSTRAINT subscription_name_fkey FOREIGN KEY (name) REFERENCES lantern_triggers.queue(name) ON DELETE CASCADE;
