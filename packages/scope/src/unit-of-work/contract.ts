export type IsolationLevel = 'read committed' | 'repeatable read' | 'serializable';

export interface TransactionOptions {
  /** Default: the database's. */
  isolation?: IsolationLevel;
  /** Default: false. */
  readOnly?: boolean;
}

/** One of `commit` and `rollback` is called, once. Either must free what the transaction holds. */
export interface Transaction {
  /** Rejects unless the writes are stored. */
  commit(): Promise<void>;
  rollback(): Promise<void>;
  /** A transaction inside this one. The mode `'savepoint'` needs it. */
  savepoint?(): Promise<this>;
}

/** What can take part in a unit of work, such as a database. */
export interface TransactionalResource<Kind extends Transaction = Transaction> {
  begin(options: TransactionOptions): Promise<Kind>;
}

export interface UnitOfWork {
  /** The resource's transaction in this unit, begun on first use. Rejects once the unit has ended. */
  enlist<Kind extends Transaction>(resource: TransactionalResource<Kind>): Promise<Kind>;
}

export interface UnitOfWorkOptions extends TransactionOptions {
  /**
   * What to do inside another unit of work. `'join'` shares its fate, `'savepoint'` can fail alone,
   * `'new'` has a transaction of its own, and `'none'` has none. Default: `'join'`.
   */
  mode?: 'join' | 'savepoint' | 'new' | 'none';
  /** Rolls back at once, and rejects with the signal's reason. */
  signal?: AbortSignal;
}
