import type { PGliteInterface } from '@electric-sql/pglite';
import { loadPeer } from '@koa-lantern/shared';
import libraries from '../libraries.cjs';
import type { Engine, EngineResult, Session } from './engine.js';
import { busy, closed, failureOf } from './errors.js';
import { claimFolder } from './folder.js';
import { fitted, type TypeSource } from './parameters.js';
import { PGLITE } from './peers.js';
import { EMBEDDED_PARSERS, SERIALIZERS } from './pglite-values.js';
import { Upkeep } from './upkeep.js';

/** PGlite never waits for I/O, so a row of statements would keep every socket waiting. */
const LONGEST_TURN_MS = 5;

const ADVICE =
  'PGlite has one connection, which a unit of work holds until it ends. Do not let one wait for ' +
  'another request or job, or use a PostgreSQL server.';

export async function openPglite(
  dataDir: string | undefined,
  connectTimeoutMs: number,
): Promise<Engine> {
  const { PGlite } = loadPeer('openDatabase', PGLITE, libraries.pglite);
  const folder = dataDir === undefined ? undefined : await claimFolder(dataDir);
  try {
    const pglite = await PGlite.create({ dataDir: folder?.path, parsers: EMBEDDED_PARSERS });
    folder?.ready();
    return new Embedded(pglite, connectTimeoutMs, () => folder?.unlock());
  } catch (error) {
    folder?.unlock();
    throw error;
  }
}

/** Lends the one connection out, in the order of asking. */
class Embedded implements Engine {
  readonly kind = 'pglite';
  readonly #waiting = new Set<() => void>();
  readonly #upkeep = new Upkeep(async (text) => {
    await this.#turn();
    return await this.#query(text).finally(() => this.#pass());
  });
  readonly #types: TypeSource = {
    describe: async (text) =>
      (await this.pglite.describeQuery(text)).queryParams.map(({ dataTypeID }) => dataTypeID),
    run: (text) => this.#query(text),
  };
  #lent = false;
  #closing = false;
  #turnBegan = 0;

  constructor(
    private readonly pglite: Pick<PGliteInterface, 'query' | 'exec' | 'describeQuery' | 'close'>,
    private readonly timeoutMs: number,
    private readonly unlock: () => void,
  ) {}

  async acquire(): Promise<Session> {
    if (this.#closing) throw closed();
    await this.#turn();
    let last: Promise<unknown> | undefined;
    const query: Session['query'] = (text, values) => (last = this.#query(text, values));
    const pass = (): void => this.#pass();
    return {
      query,
      control: query,
      release: (broken) => {
        this.#upkeep.noteUse();
        if (!broken) return pass();
        // A statement that came after the rollback would commit alone.
        void Promise.allSettled([last])
          .then(() => this.pglite.exec('rollback'))
          .then(pass, pass);
      },
    };
  }

  async close(): Promise<void> {
    this.#closing = true;
    this.#upkeep.stop();
    // A holder that never lets go is rolled back.
    await this.#turn().catch(() => {});
    await this.pglite.close().finally(this.unlock);
  }

  #turn(): Promise<void> {
    if (!this.#lent) {
      this.#lent = true;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      const take = (): void => (clearTimeout(timer), resolve());
      const timer = setTimeout(() => {
        this.#waiting.delete(take);
        reject(busy(this.timeoutMs, ADVICE));
      }, this.timeoutMs);
      this.#waiting.add(take);
    });
  }

  #pass(): void {
    const [next] = this.#waiting;
    this.#lent = next !== undefined;
    if (next === undefined) return;
    this.#waiting.delete(next);
    next();
  }

  async #query(text: string, values: readonly unknown[] = []): Promise<EngineResult> {
    try {
      const result =
        values.length > 0
          ? await this.pglite.query<Record<string, unknown>>(
              text,
              [...(await fitted(text, values, this.#types))],
              { serializers: SERIALIZERS },
            )
          : (await this.pglite.exec(text)).at(-1);
      return {
        rows: result?.rows ?? [],
        rowCount: result?.rowCount ?? 0,
        command: result?.command,
      };
    } catch (error) {
      throw failureOf(error, text, values);
    } finally {
      if (performance.now() - this.#turnBegan > LONGEST_TURN_MS) {
        await new Promise(setImmediate);
        this.#turnBegan = performance.now();
      }
    }
  }
}
