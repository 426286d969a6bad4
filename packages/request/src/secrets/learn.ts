import type { Exchange, Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import {
  declareKeys,
  followerOf,
  learning,
  SHORTEST,
  type Follower,
  type Memory,
} from '@koa-lantern/redact/internal';
import type { Context } from 'koa';
import { pathOf, type Routed } from '../route.js';
import { declaredKeys } from './declared.js';
import { evidenceOf } from './evidence.js';
import { isData, sampleOf } from './sample.js';

const MAX_TEXT = 16_384;
/** Most replies have these headers, and none is where a secret first appears. */
const NO_NEWS = new Set(['content-type', 'content-length', 'x-request-id', 'x-correlation-id']);

/** A body, or its start, as text. */
export interface BodyText {
  text: string;
  contentType: string;
  cut: boolean;
}

/** The bodies that the caller is about to mask, which teaches the redactor as well. */
export interface Masking {
  request?: BodyText;
  response?: BodyText;
}

/** What one redactor has been shown of a request. The objects are only compared. */
interface Shown {
  readonly redactor: Redactor;
  readonly declared: Memory['declared'];
  head: boolean;
  params: unknown;
  bodyText: 'none' | 'start' | 'whole';
  parsedBody: unknown;
  reply: unknown;
  /** The response was over, so nothing more can come. */
  all: boolean;
}

interface RequestMemory extends Memory {
  readonly exchange?: Exchange;
  shown?: Shown[];
  /** Gives nothing until the body, or all that is kept of it, has come. */
  tapped?: () => BodyText | undefined;
}

/** Says how to get the request's body as it was sent, whoever reads it and whatever they change. */
export function offerBody(frame: Frame, read: () => BodyText | undefined): void {
  if (frame.secrets) (frame.secrets as RequestMemory).tapped = read;
}

/**
 * Shows `redactor` the parts of the frame's request and reply that it has not seen yet. Their
 * secrets are then masked in all that it is given in that frame. Call it before masking.
 */
export function learnSecrets(
  frame: Frame | undefined,
  redactor: Redactor,
  masking?: Masking,
): void {
  const memory: RequestMemory | undefined = frame?.secrets;
  const exchange = memory?.exchange;
  if (memory === undefined || exchange === undefined || shownTo(redactor, memory)?.all) return;
  learning(frame, showNews, memory, exchange, redactor, masking);
}

/** A key that is declared later makes all of the request news again. */
function shownTo(redactor: Redactor, { shown, declared }: RequestMemory): Shown | undefined {
  if (shown === undefined) return undefined;
  for (const each of shown) {
    if (each.redactor === redactor && each.declared === declared) return each;
  }
  return undefined;
}

function showNews(
  memory: RequestMemory,
  exchange: Exchange,
  redactor: Redactor,
  masking: Masking | undefined,
): void {
  if (memory.path === undefined) prepare(memory, exchange, redactor);
  let shown = shownTo(redactor, memory);
  if (shown === undefined) {
    shown = nothingShown(redactor, memory.declared);
    memory.shown = memory.shown?.concat(shown) ?? [shown];
  }
  shown.all = exchange.ended || masking !== undefined;
  const follower = followerOf(redactor);
  if (follower === undefined) return;
  showHeaders(exchange.ctx, shown, follower);
  showRequest(exchange.ctx, shown, memory, masking?.request);
  showReply(exchange.ctx, shown, memory, masking?.response);
}

function prepare(memory: RequestMemory, exchange: Exchange, redactor: Redactor): void {
  const path = (memory.path = pathOf(exchange.ctx));
  // Declared first: V8 puts a function literal that is assigned to a property in the old
  // generation, from where it would keep the whole request alive.
  const evidence = (): unknown[] => evidenceOf(exchange, path, redactor);
  memory.evidence = evidence;
  declareKeys(exchange.frame, declaredKeys(exchange.ctx, path));
}

function nothingShown(redactor: Redactor, declared: Memory['declared']): Shown {
  return {
    redactor,
    declared,
    head: false,
    params: undefined,
    bodyText: 'none',
    parsedBody: undefined,
    reply: undefined,
    all: false,
  };
}

function showHeaders({ req, res, originalUrl }: Context, shown: Shown, follower: Follower): void {
  if (!shown.head) {
    shown.head = true;
    const { headers } = req;
    for (const name in headers) follower.learnHeader(name, headers[name]);
    shown.redactor.url(originalUrl);
  }
  for (const name of res.getHeaderNames()) {
    if (!NO_NEWS.has(name)) follower.learnHeader(name, res.getHeader(name));
  }
}

function hasLongValue(params: Routed['params']): boolean {
  for (const name in params) if (String(params[name]).length >= SHORTEST) return true;
  return false;
}

function showRequest(
  ctx: Context,
  shown: Shown,
  memory: RequestMemory,
  beingMasked: BodyText | undefined,
): void {
  const { redactor } = shown;
  const { path } = memory;
  const { params } = ctx as Routed;
  if (params !== shown.params && hasLongValue(params)) redactor.value({ ...params });
  shown.params = params;

  const { rawBody, body } = ctx.request as { rawBody?: unknown; body?: unknown };
  if (shown.bodyText === 'none') {
    const sent =
      beingMasked ??
      memory.tapped?.() ??
      startOf(rawBody ?? body, ctx.req.headers['content-type'] ?? '');
    if (sent !== undefined) shown.bodyText = sent.cut ? 'start' : 'whole';
    if (sent !== beingMasked) show(redactor, sent, path);
  }
  if (shown.bodyText !== 'whole' && body !== shown.parsedBody) {
    show(redactor, sampled((shown.parsedBody = body)), path);
  }
}

function showReply(
  { response }: Context,
  shown: Shown,
  { path }: RequestMemory,
  beingMasked: BodyText | undefined,
): void {
  const { redactor } = shown;
  const body: unknown = response.body;
  // A handler may have added to the same object since.
  if (beingMasked?.cut === false || (body === shown.reply && !shown.all)) return;
  shown.reply = body;
  const isText =
    beingMasked === undefined && typeof body === 'string' && response.type !== 'text/html';
  show(redactor, isText ? startOf(body, response.type) : sampled(body), path);
}

export function show(
  redactor: Redactor,
  body: BodyText | undefined,
  path: string | undefined,
): void {
  if (body) redactor.text(body.text, body.contentType || undefined, { truncated: body.cut, path });
}

export function startOf(body: unknown, contentType: string): BodyText | undefined {
  if (typeof body !== 'string') return undefined;
  return { text: body.slice(0, MAX_TEXT), contentType, cut: body.length > MAX_TEXT };
}

function sampled(body: unknown): BodyText | undefined {
  return isData(body)
    ? { text: sampleOf(body), contentType: 'application/json', cut: false }
    : undefined;
}
