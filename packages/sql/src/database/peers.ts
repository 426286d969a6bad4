import type { Peer } from '@koa-lantern/shared';

export const KYSELY: Peer = { name: 'kysely', range: '>=0.27.0 <0.30.0' };
export const PG: Peer = { name: 'pg', range: '>=8.11.0 <9.0.0' };
/** Another version has another PostgreSQL inside, which cannot open this one's folder. */
export const PGLITE: Peer = { name: '@electric-sql/pglite', range: '>=0.6.0 <0.7.0' };
