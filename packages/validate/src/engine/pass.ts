import type { RuleEnvironment, Verdict } from '@koa-lantern/rules';
import { findingsOf, type Finding } from '@koa-lantern/rules/internal';
import type { ErrorObject } from 'ajv';
import type { Severity } from '../keywords.js';
import type { Use } from './use.js';

/** The errors of one failed branch, which stand before the error of its union. */
interface FailedBranch {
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

/** A list is all that one object left, so that the levels above it need not copy that. */
type Pending = Deferred | Note | Pending[];

interface Visit {
  errors: AjvError[];
  pending: Pending[];
}

/** An object that is met again while it is being checked passes there. */
const UNDER_WAY: Visit = { errors: [], pending: [] };

/** One run of a compiled schema. The generated code calls it. */
export class Pass {
  /** What counts only if no branch around it fails. */
  readonly pending: Pending[] = [];
  #visits: Map<unknown, Visit>[] | undefined;
  #failedItems: number[] | undefined;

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

  /** Gives how many items have failed in this loop of the schema. */
  failItem(id: number): number {
    const counts = (this.#failedItems ??= []);
    return (counts[id] = (counts[id] ?? 0) + 1);
  }

  /** Gives the errors from before the branch, and one for the branch. */
  failBranch(before: AjvError[] | null, branch: AjvError[], mark: number): AjvError[] {
    const errors = before ?? [];
    errors.push({ keyword: undefined, branch });
    this.pending.length = mark;
    return errors;
  }

  /** All that is pending, each once. */
  leftOver(): (Deferred | Note)[] {
    const found: (Deferred | Note)[] = [];
    const seen = new Set<Pending>();
    const add = (each: Pending): void => {
      if (!Array.isArray(each)) found.push(each);
      else if (!seen.has(each) && seen.add(each)) each.forEach(add);
    };
    add(this.pending);
    return found;
  }

  /** The errors of an object that was checked here before. Else the caller must `remember` it. */
  recall(id: number, value: unknown): AjvError[] | undefined {
    if (typeof value !== 'object' || value === null) return undefined;
    const visits = ((this.#visits ??= [])[id] ??= new Map<unknown, Visit>());
    const visit = visits.get(value);
    if (visit === undefined) return void visits.set(value, UNDER_WAY);
    if (visit.pending.length > 0) this.pending.push(visit.pending);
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
    const pending = this.pending.splice(mark);
    if (pending.length > 0) this.pending.push(pending);
    this.#visits![id]!.set(value, { errors: distinct(errors ?? [], from), pending });
  }
}

function distinct<Item>(items: Item[], from: number): Item[] {
  return items.length === from ? [] : [...new Set(items.slice(from))];
}
