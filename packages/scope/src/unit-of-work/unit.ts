import { lanternError } from '@koa-lantern/shared';
import type {
  Transaction,
  TransactionalResource,
  TransactionOptions,
  UnitOfWork,
} from './contract.js';

/** Told once whether the work is stored for good. Must not throw. */
export type Listener = (committed: boolean) => unknown;

/** One transaction for each resource that the work uses, or one savepoint in its parent's. */
export class Unit implements UnitOfWork {
  readonly #transactions = new Map<TransactionalResource, Promise<Transaction>>();
  /** Those that have what they waited for, such as a connection. */
  readonly #begun = new Set<TransactionalResource>();
  #listeners: Listener[] = [];
  #open = true;
  #joined = 0;
  #committed: boolean | undefined;
  #doom: { cause: unknown } | undefined;
  #lastSavepoint: Promise<unknown> = Promise.resolve();

  constructor(
    readonly options: TransactionOptions,
    readonly parent?: Unit,
  ) {}

  get isOpen(): boolean {
    return this.#open && (this.parent?.isOpen ?? true);
  }

  enlist<Kind extends Transaction>(resource: TransactionalResource<Kind>): Promise<Kind> {
    if (!this.isOpen) return Promise.reject(unitEnded());
    let transaction = this.#transactions.get(resource);
    if (transaction === undefined) {
      this.#transactions.set(resource, (transaction = this.#begin(resource)));
      // Whoever asked gets the error. If they catch it, the commit fails with it.
      transaction.then(
        () => this.#begun.add(resource),
        () => {},
      );
    }
    return transaction as Promise<Kind>;
  }

  holds(resource: TransactionalResource): boolean {
    return (
      (this.#open && this.#transactions.has(resource)) || (this.parent?.holds(resource) ?? false)
    );
  }

  onSettled(listener: Listener): void {
    if (this.#committed === undefined) this.#listeners.push(listener);
    else if (this.#committed && this.parent) this.parent.onSettled(listener);
    else listener(this.#committed);
  }

  /** Work that joined this unit has failed, and its writes cannot be told from the others. */
  doom(cause: unknown): void {
    this.#doom ??= { cause };
  }

  /** Until `work` has settled, a commit would store only a part of it. */
  async join<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#joined++;
    try {
      return await work();
    } finally {
      this.#joined--;
    }
  }

  /** Savepoints of one transaction must not overlap: to roll one back would undo the other. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#lastSavepoint.then(work);
    this.#lastSavepoint = result.catch(() => {});
    return result;
  }

  /** Rolls back and rejects if it cannot commit. Gives the listeners that are now due. */
  async commit(): Promise<Listener[]> {
    const refusal = this.#doom ? doomed(this.#doom.cause) : this.isOpen ? undefined : unitEnded();
    this.#open = false;
    try {
      if (refusal !== undefined) throw refusal;
      if (this.#joined > 0) throw unfinished();
      await Promise.all(this.#transactions.values());
      for (const [resource, transaction] of this.#transactions) {
        this.#transactions.delete(resource);
        await (await transaction).commit();
      }
    } catch (error) {
      await this.rollback();
      throw error;
    }
    this.#committed = true;
    const listeners = this.#listeners.splice(0);
    if (this.parent === undefined) return listeners;
    for (const listener of listeners) this.parent.onSettled(listener);
    return [];
  }

  /** Never rejects: a transaction that cannot be rolled back has lost its connection, and so is. */
  async rollback(): Promise<void> {
    this.#open = false;
    this.#committed = false;
    const transactions = [...this.#transactions];
    this.#transactions.clear();
    for (const listener of this.#listeners.splice(0)) listener(false);
    const endings = transactions.map(async ([resource, transaction]) => {
      const ending = transaction.then((each) => each.rollback()).catch(() => {});
      // One that still waits for a connection has written nothing, and may wait for long.
      if (this.parent !== undefined || this.#begun.has(resource)) await ending;
    });
    await Promise.all(endings);
  }

  async #begin(resource: TransactionalResource): Promise<Transaction> {
    if (this.parent === undefined) return resource.begin(this.options);
    const outer = await this.parent.enlist(resource);
    if (outer.savepoint !== undefined) return outer.savepoint();
    throw lanternError(
      'LANTERN_NO_SAVEPOINTS',
      'This resource has no savepoints. Use another mode.',
    );
  }
}

export function unitEnded(): Error {
  return lanternError(
    'LANTERN_UNIT_OF_WORK_ENDED',
    'The unit of work has ended, and this code still uses it. Await the call before the work ' +
      "returns, or move it to afterCommit(), runLater() or a unit with mode: 'new'.",
  );
}

function unfinished(): Error {
  return lanternError(
    'LANTERN_UNIT_OF_WORK_FAILED',
    'The unit of work was rolled back, because work that had joined it was still under way. ' +
      'Await that work, such as an enqueue, before this one returns.',
  );
}

function doomed(cause: unknown): Error {
  return lanternError(
    'LANTERN_UNIT_OF_WORK_FAILED',
    'The unit of work was rolled back, because work that had joined it failed. To go on after ' +
      "such a failure, run that work with mode: 'savepoint'.",
    { cause },
  );
}
