import { runInFrame } from '@koa-lantern/context/internal';
import { loadPeer } from '@koa-lantern/shared';
import type { PoolClient, QueryResult } from 'pg';
import libraries from '../libraries.cjs';
import { cancelStatement } from './cancel.js';
import { PARSERS, type Engine, type Session } from './engine.js';
import { busy, closed, withoutValues } from './errors.js';
import { PG } from './peers.js';
import { timedQueryClass } from './timed-query.js';

export interface ServerSettings {
  url: string;
  maxConnections: number;
  connectTimeoutMs: number;
}

const ignore = (): void => {};

export async function openPostgres(settings: ServerSettings): Promise<Engine> {
  const pg = loadPeer('openDatabase', PG, libraries.pg);
  const { url, maxConnections, connectTimeoutMs } = settings;
  const getTypeParser = (type: number): unknown => PARSERS[type] ?? pg.types.getTypeParser(type);
  const TimedQuery = timedQueryClass(pg.Query);
  const pool = new pg.Pool({
    connectionString: url,
    max: maxConnections,
    connectionTimeoutMillis: connectTimeoutMs,
    keepAlive: true,
    types: { getTypeParser },
  });
  // A server that restarts breaks all connections. Whoever uses one next gets the error.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));

  async function acquire(): Promise<Session> {
    if (pool.ending) throw closed();
    try {
      // Outside the context, or a new socket would keep this request in memory.
      return sessionOf(await runInFrame(undefined, () => pool.connect()), TimedQuery);
    } catch (error) {
      if (!/^timeout exceeded/.test((error as Error).message)) throw withoutValues(error);
      throw busy(connectTimeoutMs, 'Raise "maxConnections", or keep units of work short.', error);
    }
  }

  // A wrong address or password stops the start, and not the first request.
  try {
    (await acquire()).release();
  } catch (error) {
    await pool.end();
    throw error;
  }
  return { kind: 'postgres', acquire, close: () => pool.end() };
}

function sessionOf(client: PoolClient, TimedQuery: ReturnType<typeof timedQueryClass>): Session {
  let failed = false;
  let running = 0;
  return {
    async query(text, values, timeoutMs) {
      running++;
      try {
        const results: QueryResult | QueryResult[] =
          timeoutMs === undefined
            ? await client.query(text, values as unknown[])
            : await new Promise<QueryResult>((resolve, reject) => {
                client.query(
                  new TimedQuery(text, values as unknown[], timeoutMs, (error, result) =>
                    error ? reject(error) : resolve(result),
                  ),
                );
              });
        const { rows, rowCount, command } = Array.isArray(results)
          ? (results.at(-1) as QueryResult)
          : results;
        return { rows, rowCount: rowCount ?? 0, command };
      } catch (error) {
        // The server hangs up after a fatal error, a moment later.
        failed ||= (error as { severity?: string }).severity === 'FATAL';
        throw withoutValues(error);
      } finally {
        running--;
      }
    },
    release: (broken) =>
      runInFrame(undefined, () => {
        if (broken && running > 0) cancelStatement(client);
        client.release(broken || failed);
      }),
  };
}
