// The replies as JSON Schema, for OpenAPI.
import type { DescribedReply } from '@koa-lantern/shared';
import { orNull } from '../schema-parts.js';

type Properties = Record<string, object>;

export const TEXT = { type: 'string' };
export const COUNT = { type: 'integer' };
export const MS = { type: 'number' };
export const FLAG = { type: 'boolean' };
export const NULL = { type: 'null' };

export const listOf = (items: object): object => ({ type: 'array', items });

export function objectOf(required: Properties, optional?: Properties): object {
  const properties = { ...required, ...optional };
  return { type: 'object', required: Object.keys(required), properties };
}

const COMMON_INFO = {
  transaction_id: { type: 'string', format: 'uuid' },
  timestamp: { type: 'string', format: 'date-time' },
  operation_type: orNull(TEXT),
  executed_by: orNull(TEXT),
  module_name: orNull(TEXT),
  correlation_id: TEXT,
  request_id: TEXT,
  language: TEXT,
  timezone: orNull(TEXT),
  tenant_id: orNull(TEXT),
  client_id: orNull(TEXT),
  client_version: orNull(TEXT),
  total_ms: MS,
};

// The title makes it one component of the document.
const INFO = { title: 'EnvelopeInfo', ...objectOf(COMMON_INFO) };

export const PAGINATION = objectOf(
  {
    page: orNull(COUNT),
    page_size: COUNT,
    total_count: orNull(COUNT),
    total_pages: orNull(COUNT),
    has_next_page: FLAG,
  },
  { next_cursor: orNull(TEXT) },
);

export const ERRORS = listOf(
  objectOf(
    {
      data: { description: 'The failing input, redacted, if the request has `show_error`.' },
      error_details: objectOf({
        form_errors: listOf(
          objectOf({ code: TEXT, message: TEXT, fields: listOf(TEXT) }, { position: COUNT }),
        ),
        field_errors: listOf(
          objectOf({ field: TEXT, items: listOf(objectOf({ code: TEXT, message: TEXT })) }),
        ),
      }),
    },
    { index: { ...COUNT, description: 'The item of a batch, from 0.' } },
  ),
);

/** `parts` replace those of an envelope that has nothing in it. */
export function envelopeSchema(success: boolean, info: Properties, parts: Properties): object {
  return objectOf({
    success: { type: 'boolean', const: success },
    status_code: COUNT,
    code: TEXT,
    message: TEXT,
    info: Object.keys(info).length === 0 ? INFO : { allOf: [INFO, objectOf(info)] },
    data: NULL,
    pagination: NULL,
    error: NULL,
    ...parts,
  });
}

export const ERROR_REPLY = {
  contentType: 'application/json',
  schema: { title: 'ErrorEnvelope', ...envelopeSchema(false, {}, { error: ERRORS }) },
};

const NEDO = objectOf({
  success: FLAG,
  code: TEXT,
  message: TEXT,
  error: listOf(
    objectOf({
      errorDetails: objectOf({
        fieldErrors: listOf(objectOf({ field: TEXT, code: TEXT, message: TEXT })),
      }),
    }),
  ),
});

export const VALIDATION_REPLIES: Record<'nedo' | 'aspnet', DescribedReply> = {
  nedo: { description: 'The request is invalid.', schema: { anyOf: [NEDO, ERROR_REPLY.schema] } },
  aspnet: {
    description: 'The request is invalid.',
    contentType: 'application/problem+json',
    schema: objectOf({
      ...{ type: TEXT, title: TEXT, status: COUNT, code: TEXT, requestId: TEXT },
      errors: { type: 'object', additionalProperties: listOf(TEXT) },
    }),
  },
};
