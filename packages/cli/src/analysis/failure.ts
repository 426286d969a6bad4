import { routeNameOf, serviceNameOf, type RouteName } from '../commands/stats/routes.js';
import { asFields, asText, type Entry, type Exchange, type Fields } from '../entry.js';
import { shorten } from '../terminal/format.js';

const MAX_MESSAGE_LENGTH = 300;
const MAX_NAME_LENGTH = 100;
const MAX_CAUSES = 5;
const MAX_FIELDS = 20;

export type FailureKind = 'request' | 'validation' | 'operation' | 'call' | 'job' | 'line';

/** What one line says went wrong. */
export interface Failure extends RouteName {
  kind: FailureKind;
  type: string;
  message: string;
  status: number | null;
  time: number | undefined;
  requestId: string | null;
  /** The error and its causes, by which another line about it is known. Empty if there is none. */
  errors: string[];
}

/** None for a line that is no failure, and one for each field that failed validation. */
export function failuresOf(entry: Entry): Failure[] {
  const { exchange, fields } = entry;
  const reasons = exchange ? reasonsOfExchange(entry, exchange) : reasonsOfLine(entry);
  if (reasons.length === 0) return [];
  const id = entry.requestId ?? entry.jobId;
  const common = {
    ...(exchange ? routeNameOf(entry, exchange) : placeOfLine(entry)),
    status: exchange?.status ?? null,
    time: entry.time,
    requestId: id === undefined ? null : detached(id, 1024),
    errors: chainOf(fields.err ?? fields.error),
  };
  return reasons.map(({ kind, type, message }) => ({
    ...common,
    kind,
    type: detached(type, MAX_NAME_LENGTH),
    message: detached(message, MAX_MESSAGE_LENGTH),
  }));
}

type Reason = Pick<Failure, 'kind' | 'type' | 'message'>;

function reasonsOfExchange({ fields, level }: Entry, exchange: Exchange): Reason[] {
  const { status = 0, aborted, operation, direction } = exchange;
  // A client that leaves is no failure of the app.
  if (level < 40 && status < 400 && (aborted || !(fields.err || asFields(fields.res)?.problem))) {
    return [];
  }
  const kind = direction === 'outbound' ? 'call' : 'request';
  const problem = asFields(asFields(fields.res)?.problem);
  const invalid = status < 500 ? invalidFieldsOf(problem) : [];
  if (invalid.length > 0) {
    return invalid.map((message) => ({ kind: 'validation', type: 'Invalid field', message }));
  }
  const error = errorOf(fields.err);
  if (error) return [{ kind, ...error }];
  if (problem) {
    const type = asText(problem.code) ?? 'Problem';
    return operation !== undefined && status < 400
      ? [{ kind: 'operation', type, message: 'the operation failed' }]
      : [{ kind, type, message: '' }];
  }
  // To a call, 404 is often the answer that was asked for.
  if (status >= 500 || (kind === 'call' && status >= 400 && status !== 404)) {
    return [{ kind, type: `HTTP ${status}`, message: '' }];
  }
  const isBroken = level >= 50 && (status === 0 || aborted);
  return isBroken ? [{ kind, type: 'Aborted', message: 'no whole reply' }] : [];
}

function invalidFieldsOf(problem: Fields | undefined): string[] {
  if (!Array.isArray(problem?.errors)) return [];
  const names = problem.errors.slice(0, MAX_FIELDS).map((each) => {
    const error = asFields(each);
    const name = [asText(error?.in), asText(error?.field)].filter(Boolean).join('.');
    return shorten(name, MAX_MESSAGE_LENGTH).replace(/\[\d+\]|\.\d+(?=[.[]|$)/g, '[]');
  });
  return [...new Set(names)].filter(Boolean);
}

function reasonsOfLine({ fields, level, message }: Entry): Reason[] {
  if (level < 50) return [];
  const kind = fields.jobHandler !== undefined && fields.outcome === 'failed' ? 'job' : 'line';
  const error = errorOf(fields.err ?? fields.error);
  const type = kind === 'job' ? 'Job failed' : level >= 60 ? 'FATAL' : 'ERROR';
  return [{ kind, type: error?.type ?? type, message: error?.message || message }];
}

function placeOfLine(entry: Entry): RouteName {
  const [job, task] = [asText(entry.fields.jobHandler), asText(entry.fields.task)];
  const route = job ? `job ${job}` : task ? `task ${task}` : '(app)';
  return { service: serviceNameOf(entry), method: null, route: shorten(route, MAX_NAME_LENGTH) };
}

function errorOf(value: unknown): Omit<Reason, 'kind'> | undefined {
  const error = asFields(value);
  const message = asText(error ? error.message : value);
  if (!error && message === undefined) return undefined;
  return { type: asText(error?.type ?? error?.name) ?? 'Error', message: message ?? '' };
}

function chainOf(value: unknown): string[] {
  const chain: string[] = [];
  for (let error; chain.length < MAX_CAUSES && (error = errorOf(value));) {
    chain.push(detached(error.message || error.type, MAX_MESSAGE_LENGTH));
    value = asFields(value)?.cause;
  }
  return chain;
}

/** A copy, because a slice would keep all of a long text in memory. */
function detached(text: string, length: number): string {
  return text.length <= length ? text : structuredClone(shorten(text, length));
}
