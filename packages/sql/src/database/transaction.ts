import type { Transaction } from '@koa-lantern/scope';
import { unitEnded } from '@koa-lantern/scope/internal';
import { lanternError } from '@koa-lantern/shared';
import type { EngineResult, Session } from './engine.js';

/** Gives what to throw in place of the database's error. */
export type Explain = (error: unknown) => unknown;

/** What a transaction and its savepoints share. */
interface Line {
  readonly session: Session;
  /** The open ones, outermost first. */
  readonly open: SqlTransaction[];
  last: Promise<unknown>;
  isRunning: boolean;
  savepoints: number;
  explains?: Set<Explain>;
}

/** A transaction, or a savepoint in one. Its statements run one at a time, in the order of asking. */
export class SqlTransaction implements Transaction {
  readonly #line: Line;
  readonly #savepoint: string | undefined;

  private constructor(line: Line, savepoint?: string) {
    this.#line = line;
    this.#savepoint = savepoint;
    line.open.push(this);
  }

  /** The transaction releases the session at its end. */
  static async begin(
    session: Session,
    isolation?: string,
    access?: string,
  ): Promise<SqlTransaction> {
    try {
      await session.control(
        ['begin', isolation && `isolation level ${isolation}`, access].join(' '),
      );
    } catch (error) {
      session.release(true);
      throw error;
    }
    const line = { session, open: [], last: Promise.resolve(), isRunning: false, savepoints: 0 };
    return new SqlTransaction(line);
  }

  /** After the end, the connection is someone else's, or the statement would commit alone. */
  query(text: string, values?: readonly unknown[]): Promise<EngineResult> {
    return this.#inTurn(() => {
      if (!this.#line.open.includes(this)) throw unitEnded();
      return this.#line.session.query(text, values);
    });
  }

  savepoint(): Promise<this> {
    const line = this.#line;
    return this.#inTurn(async () => {
      if (!line.open.includes(this)) throw unitEnded();
      const name = `lantern_${++line.savepoints}`;
      await line.session.control(`savepoint ${name}`);
      return new SqlTransaction(line, name) as this;
    });
  }

  /** For the failure of the outermost commit, which is where deferred constraints are checked. */
  explainCommit(explain: Explain): void {
    (this.#line.explains ??= new Set()).add(explain);
  }

  async commit(): Promise<void> {
    try {
      await this.#inTurn(() => this.#commit());
    } catch (error) {
      await this.rollback().catch(() => {});
      throw [...(this.#line.explains ?? [])].reduce((each, explain) => explain(each), error);
    }
  }

  async rollback(): Promise<void> {
    const { open, session, isRunning } = this.#line;
    const depth = open.indexOf(this);
    if (depth === -1) return;
    open.length = depth;
    const name = this.#savepoint;
    if (name !== undefined) {
      // The transaction around it may end first.
      const undo = `rollback to savepoint ${name}; release savepoint ${name}`;
      await this.#inTurn(async () => open.length > 0 && (await session.control(undo)));
    } else if (isRunning) {
      // After an abort, the statement that is under way may take for ever.
      session.release(true);
    } else {
      await session.control('rollback').then(
        () => session.release(),
        () => session.release(true),
      );
    }
  }

  async #commit(): Promise<void> {
    const { open, session } = this.#line;
    if (!open.includes(this)) throw unitEnded();
    if (open.at(-1) !== this) throw overlap();
    if (this.#savepoint !== undefined) {
      await session.control(`release savepoint ${this.#savepoint}`);
      if (open.at(-1) === this) open.pop();
      return;
    }
    open.length = 0;
    // A commit that fails has ended the transaction too.
    const { command } = await session.query('commit').finally(() => session.release());
    if (command !== 'COMMIT') throw failedEarlier();
  }

  #inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    const line = this.#line;
    const result = line.last.then(async () => {
      line.isRunning = true;
      try {
        return await step();
      } finally {
        line.isRunning = false;
      }
    });
    line.last = result.catch(() => {});
    return result;
  }
}

/** PostgreSQL answers such a commit with a rollback, and with no error. */
function failedEarlier(): Error {
  return lanternError(
    'LANTERN_UNIT_OF_WORK_FAILED',
    'The transaction was rolled back, because one of its statements had failed. To go on after ' +
      "such a failure, run that statement in a unit of work with mode: 'savepoint'.",
  );
}

function overlap(): Error {
  return lanternError(
    'LANTERN_UNIT_OF_WORK_FAILED',
    'The transaction was rolled back, because a savepoint in it was still open. Await each inner ' +
      'transaction before the next begins.',
  );
}
