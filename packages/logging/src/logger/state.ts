import type { LogFields } from '@koa-lantern/context';
import type { Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { BaseLogger, Logger, LoggerOptions } from 'pino';
import type { Masking } from '../mask/fields.js';

// Shared by two installed copies. Raise the version when State loses a member.
export const STATE = Symbol.for('koa-lantern.logger-state.v1');
export const FRAME = Symbol.for('koa-lantern.logger-frame.v1');

/**
 * What pino would keep for a logger and its children. We keep it, because pino writes bindings out
 * at once: unmasked, and a second time when a key is bound again.
 */
export interface State extends Masking {
  /** Masked. */
  bindings: LogFields | undefined;
  formatLog: ((fields: LogFields) => object) | undefined;
  /** pino's own `redact` option, to which a child adds. */
  redact: LoggerOptions['redact'];
  /** Each line calls a `mixin`, formatter or hook of the user's, which may read ambient state. */
  callsUser: boolean;
  /** Adds to a masked line. `own` is the part of it that has the fields of the call, `given`. */
  amend?: (line: LogFields, own: LogFields, given: LogFields, frame: Frame | undefined) => void;
  destination: { readonly dropped: number; readonly batches: boolean };
}

/** Any pino logger. `Logger` itself would admit only those with the same custom levels. */
export type PinoLogger = BaseLogger & Pick<Logger, 'bindings' | 'isLevelEnabled'>;

export type AnyLogger = Logger<string> & {
  [STATE]?: State;
  /** The request that all its lines belong to, whichever context they are written in. */
  [FRAME]?: Frame;
};

export type OwnLogger = AnyLogger & { [STATE]: State };

/** Absent for a plain pino logger. */
export function redactorOf(logger: object): Redactor | undefined {
  return (logger as AnyLogger)[STATE]?.redactor;
}
