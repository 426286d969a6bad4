import type { SampleError } from './examples.js';

const text = { type: 'string' };

const FIELD_ERROR = {
  title: 'FieldError',
  type: 'object',
  required: ['field', 'pointer', 'code', 'message'],
  properties: {
    in: { ...text, enum: ['body', 'query', 'params', 'headers', 'cookies', 'files'] },
    field: { ...text, examples: ['items[2].qty'] },
    pointer: { ...text, examples: ['/items/2/qty'] },
    code: text,
    message: text,
    fields: { type: 'array', items: text, description: 'All fields of a cross-field check.' },
  },
};

/** What `errorHandler` and `validate` answer with, unless a middleware describes another shape. */
export const PROBLEM_DETAILS = {
  contentType: 'application/problem+json',
  schema: {
    title: 'ProblemDetails',
    description: 'An error, after RFC 9457.',
    type: 'object',
    required: ['type', 'title', 'status', 'code'],
    properties: {
      type: { ...text, examples: ['about:blank'] },
      title: text,
      status: { type: 'integer', minimum: 400, maximum: 599 },
      code: text,
      requestId: text,
      detail: text,
      position: { type: 'integer', description: 'Where malformed JSON goes wrong.' },
      errors: { type: 'array', items: FIELD_ERROR },
      truncated: { type: 'boolean', description: 'More errors exist than are listed.' },
    },
  },
};

/** A viewer's own example would have every member, and one status for all replies. */
export function problemExample({ status, title, code, detail, errors }: SampleError): object {
  const requestId = '3f2b8c1e-7a54-4d09-9c6e-1b0d5e8a2f47';
  const reason = errors ? { errors } : { detail };
  return { type: 'about:blank', title, status, code, requestId, ...reason };
}
