export interface SqlResult<Row = Record<string, unknown>> {
  rows: Row[];
  /** How many rows the statement gave or changed. */
  rowCount: number;
}

export interface EngineResult extends SqlResult {
  /** The first word of the command's tag. */
  command: string | undefined;
}

/** One connection, lent to one holder. */
export interface Session {
  /** Without values, `text` may hold several statements. The result is that of the last. */
  query(text: string, values?: readonly unknown[], timeoutMs?: number): Promise<EngineResult>;
  /** For what a server answers at once, such as `begin` and `rollback`. Silence is an error. */
  control(text: string): Promise<unknown>;
  /** A connection in an unknown state is closed, and so rolled back. */
  release(broken?: boolean): void;
}

/** What a PostgreSQL server and PGlite have in common. */
export interface Engine {
  readonly kind: 'postgres' | 'pglite';
  acquire(): Promise<Session>;
  close(): Promise<void>;
}

/** The same values from both drivers, whatever the process's time zone. By type id. */
export const PARSERS: Record<number, (text: string) => unknown> = {
  20: (int8) => (Number.isSafeInteger(Number(int8)) ? Number(int8) : int8),
  1082: (date) => date,
};
