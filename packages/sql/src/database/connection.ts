import { currentUnitOfWork, type TransactionalResource } from '@koa-lantern/scope';
import { isHeldAround } from '@koa-lantern/scope/internal';
import { lanternError } from '@koa-lantern/shared';
import { controlOf } from './control.js';
import type { Engine, EngineResult, Session } from './engine.js';
import { SqlTransaction } from './transaction.js';

/** Where statements go: into the ambient unit of work, or else to a connection of their own. */
export class Connections implements TransactionalResource<SqlTransaction> {
  constructor(private readonly engine: Engine) {}

  async begin({
    isolation,
    readOnly,
  }: {
    isolation?: string;
    readOnly?: boolean;
  }): Promise<SqlTransaction> {
    return SqlTransaction.begin(
      await this.#acquire(),
      isolation,
      readOnly ? 'read only' : undefined,
    );
  }

  async connect(): Promise<Connection> {
    const unit = currentUnitOfWork();
    return new Connection(unit ? await unit.enlist(this) : await this.#acquire());
  }

  #acquire(): Promise<Session> {
    if (this.engine.kind === 'pglite' && isHeldAround(this)) {
      throw lanternError(
        'LANTERN_WOULD_DEADLOCK',
        "PGlite has one connection, and the unit of work around this one holds it. Use mode: 'join' " +
          "or 'savepoint', move this work to afterCommit(), or use a PostgreSQL server.",
      );
    }
    return this.engine.acquire();
  }
}

/** One holder's way to the database, with the transactions that it begins itself. */
export class Connection {
  readonly #base: SqlTransaction | Session;
  readonly #own: SqlTransaction[] = [];
  /** A script's own `begin` may have been left open, if a later statement of it failed. */
  #dirty = false;
  #broken = false;

  constructor(base: SqlTransaction | Session) {
    this.#base = base;
  }

  /** `timeoutMs` counts only outside a transaction. */
  query(text: string, values?: readonly unknown[], timeoutMs?: number): Promise<EngineResult> {
    const target = this.#own.at(-1) ?? this.#base;
    const control = values?.length ? undefined : controlOf(text);
    if (control !== undefined && target instanceof SqlTransaction)
      return Promise.reject(ownTransaction());
    this.#dirty ||= control === 'begin';
    return target instanceof SqlTransaction
      ? target.query(text, values)
      : target.query(text, values, timeoutMs);
  }

  async begin(isolation?: string, access?: string): Promise<void> {
    const outer = this.#own.at(-1) ?? this.#base;
    if (outer instanceof SqlTransaction) {
      if (isolation ?? access) throw settingsInside();
      this.#own.push(await outer.savepoint());
    } else {
      // The session stays ours until `release`.
      const lent: Session = {
        query: (...given) => outer.query(...given),
        control: (text) => outer.control(text),
        release: (broken = false) => void (this.#broken ||= broken),
      };
      this.#own.push(await SqlTransaction.begin(lent, isolation, access));
    }
  }

  /** It stays on the list if it fails, for the `rollback` that Kysely then calls. */
  async commit(): Promise<void> {
    await this.#own.at(-1)!.commit();
    this.#own.pop();
  }

  async rollback(): Promise<void> {
    await this.#own.pop()?.rollback();
  }

  async release(): Promise<void> {
    const base = this.#base;
    if (base instanceof SqlTransaction) return;
    if (this.#dirty && !this.#broken)
      await base.control('rollback').catch(() => (this.#broken = true));
    base.release(this.#broken);
  }
}

function ownTransaction(): Error {
  return lanternError(
    'LANTERN_INVALID_ARGUMENT',
    'This SQL begins or ends a transaction, and so would end the one around it. Remove "begin", ' +
      '"commit" and "rollback".',
  );
}

function settingsInside(): Error {
  return lanternError(
    'LANTERN_INVALID_ARGUMENT',
    'Inside a unit of work, db.transaction() is a savepoint, which has no isolation level or access ' +
      'mode. Give them to the unit of work.',
  );
}
