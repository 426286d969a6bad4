import { shorten } from '../../terminal/format.js';
import { memberOf, rewriteString, type Span } from './json-spans.js';
import { pathOf } from './memories.js';
import { WHOLE_SECRET, type Policy, type TextKind } from './policy.js';

/** An id or a time may have the shape of a card number. The logger never masks them. */
const ID_FIELD =
  /^(?:time|timestamp|@timestamp|pid|requestId|reqId|correlationId|trace_id|span_id|jobId|req\.id|duration|event\.duration|dd\.(?:trace|span)_id|(?:trace|span|http\.request)\.id|http\.request_id|logging\.googleapis\.com\/(?:trace|spanId)|re[qs]\.headers\.(?:x-request-id|x-correlation-id|traceparent))$/;
const CARRIER = /^(?:hits\.hits\[\d+\]\.)?(?:_source|jsonPayload)\./;
const ID = /^[!-~]{1,256}$/;
const QUERY = /^(?:query(?:Param\w+)?|searchParams|qs)$/;
const MAX_MEMBERS = 100;
/** A longer text with a space or a quote is no token, so the judge is spared the most of it. */
const LONGEST_PHRASE = 100;
const LONGEST_PATH = 200;

export interface Cleaned {
  text: string;
  /** Where the secrets were, as paths such as `req.headers.cookie`. Empty for plain text. */
  fields: string[];
}

/** Masks the values of one JSON object where they stand, and touches no other character. */
export function cleanJson(
  source: string,
  root: Span,
  policy: Policy,
  cleanInner: (text: string) => string,
): Cleaned {
  const fields = new Set<string>();
  let text = '';
  let kept = 0;
  const requestPath = pathOf(root);

  function replace(span: Span, written: string, path: string): void {
    text += source.slice(kept, span.start) + written;
    kept = span.end;
    fields.add(path);
  }

  function replaceString(span: Span, masked: string, path: string): void {
    const written = source.slice(span.start, span.end);
    replace(span, rewriteString(written, span.text, masked, policy.mask), path);
  }

  function visit(span: Span, path: string, judged: unknown, parent: Span | undefined): void {
    if (span.kind === 'object' || span.kind === 'list') return visitItems(span, path, judged);
    if (ID_FIELD.test(path.replace(CARRIER, '')) && ID.test(span.text)) return;
    if (span.kind === 'literal' && !/^-?\d+$/.test(span.text)) return;
    // The judge knows the key, and so can tell an id from a card's number.
    if (judged === span.text && policy.mayBeId(span.text)) return;
    const inner = span.key?.text === 'body' ? span.text : cleanInner(span.text);
    const masked = policy.clean(inner, { ...kindOf(span, parent), path: requestPath });
    if (masked === span.text) return;
    if (span.kind === 'string') replaceString(span, masked, path);
    else replace(span, JSON.stringify(masked), path);
  }

  function visitItems(span: Span, path: string, judged: unknown): void {
    const under = span.key?.text ?? '';
    for (const [index, item] of span.items.entries()) {
      const { key } = item;
      // A key can be a secret itself, and the path must not show it.
      const name = key && policy.clean(key.text);
      const step = key ? `${path && '.'}${name}` : `[${index}]`;
      const inner = shorten(path + step, LONGEST_PATH);
      if (key && name !== key.text) replaceString(key, name!, inner);

      const verdict = (judged as Record<string, unknown> | undefined)?.[key?.text ?? index];
      const isSecret = key
        ? isSecretMember(under, key.text, item, policy)
        : isHeaderValue(span, index, path, policy);
      if (!isSecret && verdict !== WHOLE_SECRET) visit(item, inner, verdict, span);
      else if (!isHarmless(item, policy)) replace(item, JSON.stringify(policy.mask), inner);
    }
  }

  visit(root, '', policy.judge(outline(root)), undefined);
  return { text: text + source.slice(kept), fields: [...fields] };
}

/** It is judged alone, since a line may repeat a key, or be too large to be judged whole. */
function isSecretMember(under: string, key: string, value: Span, policy: Policy): boolean {
  if (!policy.isSecretKey(key, QUERY.test(under))) return false;
  const judged = policy.judge({ [under]: { [key]: outline(value) } });
  return JSON.stringify(judged).includes(JSON.stringify(WHOLE_SECRET));
}

/** Headers as a list: `[name, value, …]` or `[[name, value], …]`. */
function isHeaderValue({ items }: Span, index: number, path: string, policy: Policy): boolean {
  if (index % 2 === 0 || !/headers(?:\[\d+\])?$/i.test(path)) return false;
  return policy.isSecretKey(items[index - 1]!.text, false);
}

function isHarmless(span: Span, policy: Policy): boolean {
  if (span.kind === 'literal') return ['null', 'true', 'false'].includes(span.text);
  if (span.kind === 'string') return span.text === '' || policy.isMask(span.text);
  return span.items.every((item) => span.kind === 'list' && isHarmless(item, policy));
}

/** Reads a text as the logger would have. */
function kindOf({ key }: Span, parent: Span | undefined): TextKind {
  if (key?.text === 'url') return { isUrl: /^re[qs]$/.test(parent?.key?.text ?? '') };
  // A line may repeat `body` any number of times, and each look goes through the members.
  if (key?.text !== 'body' || parent!.items.length > MAX_MEMBERS) return {};
  if (memberOf(parent, 'bodyRebuilt') || memberOf(parent, 'bodyOutlined'))
    return { contentType: 'application/json' };
  return { contentType: memberOf(memberOf(parent, 'headers'), 'content-type')?.text };
}

function outline(span: Span): unknown {
  if (span.kind === 'list') return span.items.map(outline);
  if (span.kind === 'object') {
    return Object.fromEntries(span.items.map((item) => [item.key!.text, outline(item)]));
  }
  const { text } = span;
  return text.length > LONGEST_PHRASE && /[\s"]/.test(text)
    ? `${text.slice(0, LONGEST_PHRASE)}…`
    : text;
}
