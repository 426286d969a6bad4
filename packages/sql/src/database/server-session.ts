import { runInFrame } from '@koa-lantern/context/internal';
import { statementLimit } from '@koa-lantern/scope/internal';
import type { PoolClient, QueryResult } from 'pg';
import type { Clients } from './clients.js';
import { describe } from './describe.js';
import type { EngineResult, Session } from './engine.js';
import { failureOf, silent, unavailable } from './errors.js';
import { fitted } from './parameters.js';
import type { timedQueryClass } from './timed-query.js';

export interface Server {
  readonly clients: Clients;
  readonly TimedQuery: ReturnType<typeof timedQueryClass>;
  /** How long it may take over what needs no work. */
  readonly patienceMs: number;
}

/** pg's error at the `query_timeout` of the URL. It leaves the statement running. */
const READ_TIMEOUT = 'Query read timeout';

/** One connection to a server, from `acquire` to `release`. */
export class ServerSession implements Session {
  #failed = false;
  #running = 0;
  /** Why the connection was cut. All later statements fail with it. */
  #silence: Error | undefined;

  constructor(
    private readonly client: PoolClient,
    private readonly server: Server,
  ) {}

  query(text: string, values: readonly unknown[] = [], timeoutMs?: number): Promise<EngineResult> {
    return this.#within((timeoutMs ?? Infinity) + this.server.patienceMs, text, values, timeoutMs);
  }

  control(text: string): Promise<unknown> {
    return this.#within(this.server.patienceMs, text, []);
  }

  release(broken = false): void {
    runInFrame(undefined, () => {
      if (broken && this.#running > 0) this.server.clients.cut(this.client);
      this.client.release(broken || this.#failed);
    });
  }

  async #within(
    ownLimitMs: number,
    text: string,
    values: readonly unknown[],
    timeoutMs?: number,
  ): Promise<EngineResult> {
    if (this.#silence !== undefined) throw this.#silence;
    const limitMs = Math.min(ownLimitMs, statementLimit.get() ?? Infinity);
    let isAnswered = false;
    // After a blocked event loop, timers come before an answer that is there already.
    const expire = (): unknown => setImmediate(() => isAnswered || this.#giveUp(silent(limitMs)));
    const timer = limitMs < 2 ** 31 ? setTimeout(expire, limitMs) : undefined;
    this.#running++;
    try {
      const results = await this.#send(text, values, timeoutMs);
      const { rows, rowCount, command } = Array.isArray(results) ? results.at(-1)! : results;
      return { rows, rowCount: rowCount ?? 0, command };
    } catch (error) {
      if ((error as Error).message === READ_TIMEOUT) this.#giveUp(unavailable(error as Error));
      const failure = this.#silence ?? failureOf(error, text, values);
      // The server hangs up after a fatal error, a moment later.
      this.#failed ||= (failure as { status?: number }).status === 503;
      throw failure;
    } finally {
      isAnswered = true;
      clearTimeout(timer);
      this.#running--;
    }
  }

  async #send(
    text: string,
    given: readonly unknown[],
    timeoutMs: number | undefined,
  ): Promise<QueryResult | QueryResult[]> {
    const { client, server } = this;
    const values = (await fitted(text, given, {
      describe: (statement) => describe(client, statement),
      run: (statement) => client.query(statement),
    })) as unknown[];
    if (timeoutMs === undefined) return await client.query(text, values);
    return await new Promise<QueryResult>((resolve, reject) => {
      client.query(
        new server.TimedQuery(text, values, timeoutMs, (error, result) =>
          error ? reject(error) : resolve(result),
        ),
      );
    });
  }

  /** The cut makes pg fail the statement. */
  #giveUp(reason: Error): void {
    this.#silence ??= reason;
    this.server.clients.noteSilence();
    runInFrame(undefined, () => this.server.clients.cut(this.client));
  }
}
