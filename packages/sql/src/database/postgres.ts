import { runInFrame } from '@koa-lantern/context/internal';
import { loadPeer } from '@koa-lantern/shared';
import type { PoolClient } from 'pg';
import libraries from '../libraries.cjs';
import { Clients } from './clients.js';
import { PARSERS, type Engine, type Session } from './engine.js';
import { busy, closed, failureOf, unavailable } from './errors.js';
import { PG } from './peers.js';
import { ServerSession } from './server-session.js';
import { timedQueryClass } from './timed-query.js';

export interface ServerSettings {
  url: string;
  maxConnections: number;
  connectTimeoutMs: number;
}

const TEXTS = 1009;
/** pg would round the items of `numeric[]`, and make those of `date[]` local midnights. */
const READ_AS_TEXTS = [1231, 1182];
/** However soon a wait for a connection is to end, a busy server gets this long to answer. */
const LEAST_PATIENCE_MS = 2000;

const ignore = (): void => {};

export async function openPostgres(settings: ServerSettings): Promise<Engine> {
  const pg = loadPeer('openDatabase', PG, libraries.pg);
  const { url, maxConnections, connectTimeoutMs } = settings;
  const getTypeParser = (type: number): unknown =>
    PARSERS[type] ?? pg.types.getTypeParser(READ_AS_TEXTS.includes(type) ? TEXTS : type);
  const pool = new pg.Pool({
    connectionString: url,
    max: maxConnections,
    connectionTimeoutMillis: connectTimeoutMs,
    keepAlive: true,
    types: { getTypeParser },
  });
  const clients = new Clients();
  const server = {
    clients,
    TimedQuery: timedQueryClass(pg.Query),
    patienceMs: Math.max(connectTimeoutMs, LEAST_PATIENCE_MS),
  };
  // A server that restarts breaks all connections. Whoever uses one next gets the error.
  pool.on('error', ignore).on('connect', (client) => clients.add(client.on('error', ignore)));

  async function connect(): Promise<PoolClient> {
    if (pool.ending) throw closed();
    try {
      // Outside the context, or a new socket would keep this request in memory.
      return await runInFrame(undefined, () => pool.connect());
    } catch (error) {
      if (!/^timeout exceeded/.test((error as Error).message)) throw unavailable(failureOf(error));
      throw busy(connectTimeoutMs, 'Raise "maxConnections", or keep units of work short.', error);
    }
  }

  async function acquire(): Promise<Session> {
    let client: PoolClient;
    while (clients.isSuspect((client = await connect()))) client.release(true);
    const session = new ServerSession(client, server);
    await clients.endAbandoned((text) => session.control(text));
    return session;
  }

  async function close(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((resolve) => (timer = setTimeout(resolve, connectTimeoutMs)));
    await Promise.race([pool.end(), late]);
    clearTimeout(timer);
    clients.cutThoseInUse();
  }

  // A wrong address or password stops the start, and not the first request.
  try {
    (await acquire()).release();
  } catch (error) {
    await pool.end();
    throw error;
  }
  return { kind: 'postgres', acquire, close };
}
