import { asFields, asText } from './entry.js';
import { textOf } from './json-text.js';

const MAX_CAUSES = 5;

/** Its texts are as logged, and not yet safe to show. */
export interface LoggedError {
  /** Such as `TypeError: fetch failed`, or `caused by Error [EPIPE]: gone`. */
  title: string;
  frames: string[];
  /** The titles of the errors in an AggregateError. */
  members: string[];
}

/** Why a request was refused. A `place` is such as `body.email`. */
export interface LoggedProblem {
  code: string;
  errors: { place: string; code: string }[];
  truncated: boolean;
}

/** Reads a line's `err`: the error, and then its causes. */
export function errorChain(thrown: unknown): LoggedError[] {
  const chain: LoggedError[] = [];
  while (thrown !== undefined && thrown !== null && chain.length < MAX_CAUSES) {
    const { stack, aggregateErrors, cause } = asFields(thrown) ?? {};
    chain.push({
      title: `${chain.length > 0 ? 'caused by ' : ''}${titleOf(thrown)}`,
      frames: (asText(stack) ?? '').split('\n').filter((line) => /^\s+at /.test(line)),
      members: Array.isArray(aggregateErrors) ? aggregateErrors.map(titleOf) : [],
    });
    thrown = cause;
  }
  return chain;
}

/** Reads the `problem` of a line's `res`. */
export function problemOf(res: unknown): LoggedProblem | undefined {
  const problem = asFields(asFields(res)?.problem);
  const code = asText(problem?.code);
  if (problem === undefined || code === undefined) return undefined;
  const errors = (Array.isArray(problem.errors) ? problem.errors : [])
    .map(asFields)
    .map((error) => ({
      place: [asText(error?.in), asText(error?.field)].filter(Boolean).join('.'),
      code: asText(error?.code) ?? '?',
    }));
  return { code, errors, truncated: problem.truncated === true };
}

function titleOf(thrown: unknown): string {
  const error = asFields(thrown);
  const message = asText(error?.message);
  const type = asText(error?.type ?? error?.name);
  if (message === undefined && type === undefined) return textOf(thrown);
  const code = asText(error?.code);
  return `${type ?? 'Error'}${code ? ` [${code}]` : ''}${message ? `: ${message}` : ''}`;
}
