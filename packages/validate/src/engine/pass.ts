import type { RuleEnvironment, Verdict } from '@koa-lantern/rules';
import { findingsOf, type Finding } from '@koa-lantern/rules/internal';
import type { ErrorObject } from 'ajv';
import type { Severity } from '../keywords.js';
import type { Use } from './use.js';

/** The errors of one failed branch, which stand before the error of its union. */
export interface FailedBranch {
  keyword: undefined;
  branch: AjvError[];
}
export type AjvError = ErrorObject | FailedBranch;

export interface Deferred {
  use: Use;
  value: unknown;
  pointer: string;
}

export interface Note {
  severity: Severity;
  errors: AjvError[];
}

interface Visit {
  errors: AjvError[];
  pending: (Deferred | Note)[];
}

/** An object that is met again while it is being checked passes there. */
const UNDER_WAY: Visit = { errors: [], pending: [] };

/** One run of a compiled schema. The generated code calls it. */
export class Pass {
  /** What counts only if no branch around it fails. */
  readonly pending: (Deferred | Note)[] = [];
  #visits: Map<unknown, Visit>[] | undefined;

  constructor(private readonly source: { readonly environment: RuleEnvironment }) {}

  get environment(): RuleEnvironment {
    return this.source.environment;
  }

  findings({ name, rule, test }: Use, verdict: Verdict): Finding[] {
    if (verdict instanceof Promise) {
      verdict.catch(() => {});
      throw new TypeError(`The rule "${name}" gave a promise. Give its test "async: true".`);
    }
    return findingsOf(name, rule, test, verdict);
  }

  defer(use: Use, value: unknown, pointer: string): void {
    this.pending.push({ use, value, pointer });
  }

  note(severity: Severity, errors: AjvError[]): void {
    this.pending.push({ severity, errors });
  }

  failBranch(errors: AjvError[], from: number, mark: number): void {
    errors.push({ keyword: undefined, branch: errors.splice(from) });
    this.pending.length = mark;
  }

  /** The errors of an object that was checked here before. Else the caller must `remember` it. */
  recall(id: number, value: unknown): AjvError[] | undefined {
    if (typeof value !== 'object' || value === null) return undefined;
    const visits = ((this.#visits ??= [])[id] ??= new Map<unknown, Visit>());
    const visit = visits.get(value);
    if (visit === undefined) return void visits.set(value, UNDER_WAY);
    for (const each of visit.pending) this.pending.push(each);
    return visit.errors;
  }

  remember(
    id: number,
    value: unknown,
    errors: AjvError[] | null,
    from: number,
    mark: number,
  ): void {
    if (typeof value !== 'object' || value === null) return;
    this.#visits![id]!.set(value, {
      errors: distinct(errors ?? [], from),
      pending: distinct(this.pending, mark),
    });
  }
}

function distinct<Item>(items: Item[], from: number): Item[] {
  return items.length === from ? [] : [...new Set(items.slice(from))];
}
