import { channel } from 'node:diagnostics_channel';
import { ValidationError, type FieldError } from '@koa-lantern/result';
import type { Verdict } from '@koa-lantern/rules';
import { findingsOf, keywordFinding } from '@koa-lantern/rules/internal';
import { isThenable, lanternError } from '@koa-lantern/shared';
import { checkFailed, runAsyncChecks, started, type AsyncCheck } from './async-checks.js';
import type { CompiledSchema } from './engine/compiled-schema.js';
import { Pass, type Deferred } from './engine/pass.js';
import type { Severity } from './keywords.js';
import { nestingOf } from './prepare/depth.js';
import { explain, type Subject } from './report/explain.js';
import { failedUnions, issuesOf, pointerOf, type Issue } from './report/issues.js';
import { escapeToken, isObject } from './schema/node.js';
import type { CompiledStandard } from './standard/compile.js';
import type { StandardResult } from './standard/contract.js';
import { issuesOfStandard } from './standard/issues.js';
import type { Surroundings } from './surroundings.js';

const failures = channel('koa-lantern:validation:failed');

/** A broken rule that does not block. */
export interface FieldWarning extends FieldError {
  severity: Exclude<Severity, 'error'>;
}

interface Found {
  subject: Subject;
  issue: Issue;
  severity: Severity;
}

type Waiting = Deferred & { subject: Subject; depth: number };

/** Each check reads its whole pointer. This caps the characters past a usual one's, in all. */
const MOST_EXCESS = 2 ** 24;
const USUAL_POINTER = 256;

/** One validation, of one value or of all parts of a request. Call `add`, `settle`, then read. */
export class Inspection {
  readonly #surroundings: Surroundings;
  readonly #subjects: Subject[] = [];
  readonly #errors: Found[] = [];
  readonly #warnings: Found[] = [];
  readonly #waiting: Waiting[] = [];
  /** The runs of other libraries that are under way. */
  readonly #running: AsyncCheck[] = [];
  /** For each subject, the pointers at or below which there is an error. */
  #spoiled: Map<Subject, Set<string>> | undefined;
  /** For each subject, the pointers at which a union failed. No field there is known to be good. */
  #unmatched: Map<Subject, Set<string>> | undefined;

  constructor(
    surroundings: Surroundings,
    private readonly mayWait = true,
  ) {
    this.#surroundings = surroundings;
  }

  /** Begins to check the subject's value. After `settle`, the subject has the valid one. */
  add(subject: Subject<CompiledSchema | CompiledStandard>): void {
    const { schema } = subject;
    this.#subjects.push(subject);
    if ('vendor' in schema) this.#runLibrary(subject, schema);
    else this.#runAjv(subject, schema);
  }

  #runLibrary(subject: Subject, { vendor, run }: CompiledStandard): void {
    const { maxDepth, maxErrors } = this.#surroundings.settings;
    if (nestingOf(subject.value, maxDepth) === 'too-deep')
      return this.#refuse(subject, 'maxDepth', maxDepth);
    const conclude = ({ value, issues }: StandardResult): void => {
      if (!issues) return void (subject.value = value);
      for (const issue of issuesOfStandard(issues, vendor, subject.value, maxErrors))
        this.#record(subject, issue, 'error');
    };
    let result;
    try {
      result = run(subject.value, this.mayWait);
    } catch (cause) {
      throw checkFailed(vendor, cause);
    }
    if (isThenable(result)) this.#running.push({ name: vendor, run: started(result), conclude });
    else conclude(result);
  }

  #runAjv(subject: Subject, schema: CompiledSchema): void {
    const { maxDepth, maxErrors } = this.#surroundings.settings;
    this.#surroundings.requireProviders(schema.providers);
    const pass = new Pass(this.#surroundings);
    const isBounded = schema.depthBound <= maxDepth;
    try {
      const nesting = isBounded ? 'plain' : nestingOf(subject.value, maxDepth);
      if (nesting === 'too-deep') return this.#refuse(subject, 'maxDepth', maxDepth);
      if (schema.defaults) subject.value = schema.defaults(subject.value, nesting === 'cyclic');
      if (schema.validate.call(pass, subject.value) && pass.pending.length === 0) return;
    } catch (error) {
      // A long way through a cyclic value, or a value far deeper than its closed schema.
      if (!isStackOverflow(error) || fitsWell(subject.value, maxDepth)) throw error;
      return this.#refuse(subject, 'maxDepth', maxDepth);
    }

    const errors = schema.validate.errors ?? [];
    schema.validate.errors = null;
    if (errors.length > 0 && subject.value === undefined) return this.#refuse(subject, 'required');
    for (const issue of issuesOf(errors, schema, maxErrors)) this.#record(subject, issue, 'error');
    if (errors.length > 0) (this.#unmatched ??= new Map()).set(subject, failedUnions(errors));
    let excess = 0;
    for (const each of pass.leftOver()) {
      if ('use' in each) {
        const { use, value, pointer } = each;
        excess += Math.max(0, pointer.length - USUAL_POINTER);
        if (excess > MOST_EXCESS) return this.#refuse(subject, 'longNames');
        this.#waiting.push({ use, value, pointer, subject, depth: depthOf(each) });
      } else if (this.#warnings.length < maxErrors) {
        const issues = issuesOf(each.errors, schema, maxErrors);
        for (const issue of issues) this.#record(subject, issue, each.severity);
      }
    }
  }

  /** Runs the checks whose values have passed. Gives a promise only if one is asynchronous. */
  settle(): Promise<void> | undefined {
    if (this.#waiting.length + this.#running.length === 0) return undefined;
    const late: [Waiting, AsyncCheck<Verdict>['run']][] = [];
    // Innermost first, so that a check of the whole sees only parts that have passed theirs.
    for (const waiting of this.#waiting.toSorted((a, b) => b.depth - a.depth)) {
      const { test } = waiting.use;
      if (test.async) {
        late.push([waiting, (environment) => test.test(waiting.value, environment)]);
      } else if (this.#mayRun(waiting)) {
        const verdict = this.#runNow(waiting);
        if (!isThenable(verdict)) this.#conclude(waiting, verdict);
        else late.push([waiting, started(verdict)]);
      }
    }

    const due = late.filter(([waiting]) => this.#mayRun(waiting));
    if (due.length + this.#running.length === 0) return undefined;
    if (!this.mayWait) throw asyncSchemaError();
    const { maxChecks } = this.#surroundings.settings;
    if (due.length > maxChecks)
      return this.#refuse(due[maxChecks]![0].subject, 'maxChecks', maxChecks);
    const checks = due.map(([waiting, run]) => ({
      name: waiting.use.name,
      run,
      conclude: (verdict: Verdict) => this.#conclude(waiting, verdict),
    }));
    return runAsyncChecks([...this.#running, ...checks], this.#surroundings);
  }

  error(): ValidationError | undefined {
    if (this.#errors.length === 0) return undefined;
    const truncated = this.#errors.length > this.#surroundings.settings.maxErrors;
    const errors = this.#explained(this.#errors, (error) => error);
    if (failures.hasSubscribers) failures.publish({ codes: errors.map(({ code }) => code) });
    return new ValidationError(errors, { truncated });
  }

  warnings(): FieldWarning[] {
    if (this.#warnings.length === 0) return [];
    return this.#explained(
      this.#warnings,
      (error, severity) => ({ ...error, severity }) as FieldWarning,
    );
  }

  #explained<Entry>(
    all: Found[],
    shape: (error: FieldError, severity: Severity) => Entry,
  ): Entry[] {
    const { settings, environment } = this.#surroundings;
    const rank = ({ subject }: Found): number => this.#subjects.indexOf(subject);
    const entries = all
      .slice(0, settings.maxErrors)
      .toSorted((a, b) => rank(a) - rank(b))
      .map(({ subject, issue, severity }) =>
        shape(explain(issue, subject, environment.culture, settings.translations), severity),
      );
    // Two parts of an `allOf`, or one message for several rules, may say the same.
    return [...new Map(entries.map((entry) => [JSON.stringify(entry), entry])).values()];
  }

  #refuse(subject: Subject, rule: string, limit = 0): undefined {
    const finding = keywordFinding(rule, { params: { limit } });
    this.#record(subject, { finding, pointer: '' }, 'error');
  }

  #record(subject: Subject, issue: Issue, severity: Severity): void {
    const list = severity === 'error' ? this.#errors : this.#warnings;
    if (list.length > this.#surroundings.settings.maxErrors) return;
    list.push({ subject, issue, severity });
    if (severity !== 'error') return;
    const spoiled = (this.#spoiled ??= new Map()).get(subject) ?? new Set<string>();
    this.#spoiled.set(subject, spoiled.add(''));
    for (let at = pointerOf(issue); at !== ''; at = at.slice(0, at.lastIndexOf('/')))
      spoiled.add(at);
  }

  #mayRun({ subject, use, value, pointer }: Waiting): boolean {
    // Past the limit, errors are not all known.
    if (this.#errors.length > this.#surroundings.settings.maxErrors) return false;
    const fields = use.check?.fields;
    if (fields !== undefined && !isObject(value)) return false;
    if (this.#unmatched?.get(subject)?.has(pointer)) return false;
    const spoiled = this.#spoiled?.get(subject);
    const pointers = fields?.map((field) => `${pointer}/${escapeToken(field)}`) ?? [pointer];
    return !pointers.some((each) => spoiled?.has(each));
  }

  #runNow({ use, value }: Waiting): Verdict | PromiseLike<Verdict> {
    try {
      return use.test.test(value, this.#surroundings.environment);
    } catch (cause) {
      throw checkFailed(use.name, cause);
    }
  }

  #conclude({ subject, use, pointer }: Waiting, verdict: Verdict): void {
    const { name, rule, test, node, severity } = use;
    const fields = use.check?.fields;
    for (const found of findingsOf(name, rule, test, verdict)) {
      const finding = { property: fields?.[0], related: fields?.[1], ...found };
      this.#record(subject, { finding, pointer, node, fields }, severity);
    }
  }
}

export function asyncSchemaError(): Error {
  return lanternError(
    'LANTERN_ASYNC_RULE',
    'This schema has an asynchronous rule or check. Use await validator.validate(…).',
  );
}

/** A check of some fields stands between their own checks and those of the whole object. */
function depthOf({ pointer, use }: Deferred): number {
  return pointer.split('/').length + (use.check?.fields ? 0.5 : 0);
}

function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && /call stack/i.test(error.message);
}

function fitsWell(value: unknown, maxDepth: number): boolean {
  return nestingOf(value, maxDepth) === 'plain';
}
