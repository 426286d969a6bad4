import type { ContentTypePattern } from '@koa-lantern/context';

/** The formats that the redactor knows, and all text but HTML and event streams. */
export const DEFAULT_CONTENT_TYPES: readonly ContentTypePattern[] = Object.freeze([
  ...['application/json', 'application/*+json', 'application/x-amz-json-*'],
  ...['application/x-ndjson', 'application/ndjson', 'application/jsonl', 'application/json-seq'],
  ...['application/x-www-form-urlencoded', 'multipart/form-data', 'application/graphql'],
  ...['multipart/mixed', 'multipart/related', 'application/xml'],
  /^application\/(?!xhtml\+).*\+xml$/,
  /^text\/(?!(?:html|event-stream)$)/,
]);
