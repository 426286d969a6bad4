import { STATUS_CODES } from 'node:http';
import {
  businessRule,
  conflict,
  notAllowed,
  notAuthenticated,
  notFound,
  serverError,
  timedOut,
  unavailable,
  ValidationError,
  type FieldError,
} from '@koa-lantern/result';
import { isObject, type SchemaNode } from '@koa-lantern/validate/internal';

/** An error that a route may answer with, in no format yet. */
export interface SampleError {
  status: number;
  title: string;
  code: string;
  /** Absent for a 5xx, whose message the server keeps to itself. */
  detail?: string;
  errors?: FieldError[];
}

/** Their codes are those that `errorHandler` gives to their statuses. */
const KINDS = [
  ...[notAuthenticated, notAllowed, notFound, conflict, businessRule],
  ...[serverError, unavailable, timedOut],
];

/** `fieldErrors` are given for a route that validates, where a 400 is a validation error. */
export function sampleError(
  status: number,
  reply: { code?: string; description?: string },
  fieldErrors: FieldError[] | undefined,
): SampleError {
  const title = STATUS_CODES[status] ?? (status < 500 ? 'Client Error' : 'Server Error');
  if (status === 400 && fieldErrors) {
    const { code, message, errors } = new ValidationError(fieldErrors);
    if ((reply.code ?? code) === code) return { status, title, code, detail: message, errors };
  }
  const usual = KINDS.map((kind) => kind()).find((error) => error.status === status);
  const code = reply.code ?? usual?.code ?? `ERR-HTTP-${status}`;
  return { status, title, code, detail: status < 500 ? reply.description : undefined };
}

/**
 * Examples for those members of an envelope that repeat the reply's status or error, as a schema
 * that admits everything. A viewer makes up the other members.
 */
export function memberExamples(
  schema: SchemaNode,
  status: number,
  error?: SampleError,
): SchemaNode | undefined {
  const values = {
    ...{ status, status_code: status },
    ...(error && { title: error.title, code: error.code, message: error.detail ?? error.title }),
  };
  const shape = schema.anyOf?.[0] ?? schema;
  const members = (isObject(shape) && shape.properties) || {};
  const known = Object.entries(values).filter(([name]) => name in members);
  if (known.length === 0) return undefined;
  return {
    properties: Object.fromEntries(known.map(([name, value]) => [name, { examples: [value] }])),
  };
}
