import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { performance } from 'node:perf_hooks';
import { traces, type Exchange } from '@koa-lantern/context/internal';
import type { HeaderValues } from '@koa-lantern/redact';
import { UNREADABLE } from '@koa-lantern/redact/internal';
import type { Context } from 'koa';
import { describeBody } from '../body/describe.js';
import { defer, expectLine } from '../destination/deferred.js';
import { levelOfStatus, messageOf, RequestRecord, ResponseRecord } from '../records.js';
import type { Sink } from '../sink.js';
import { isConnectionError } from './app-errors.js';
import { BodyTaps } from './body-taps.js';
import { writeExchangeDirectly } from './direct-exchange.js';
import type { Draft, PinoHttpHooks } from './pino-http-hooks.js';
import type { RoutePolicy } from './route-policy.js';
import { maskHeaders, routeOf, type Masker, type RouteSecrets } from './route-secrets.js';
import { isSampled } from './sampling.js';
import { tapUpgrade, type UpgradeTap } from './upgrade-tap.js';

/** What all requests of one `httpLogger` share. */
export interface Setup {
  readonly sink: Sink;
  readonly hooks: PinoHttpHooks;
  readonly routeSecrets: RouteSecrets;
  readonly okLevel: string;
  /** Lines are made at the end of the event loop's turn. */
  readonly defers: boolean;
}

/** Watches one request and writes its line. */
export class ExchangeLog {
  readonly #setup: Setup;
  readonly #policy: RoutePolicy;
  readonly #exchange: Exchange;
  readonly #ctx: Context;
  readonly #method: string;
  readonly #remoteAddress: string | undefined;
  readonly #taps: BodyTaps;
  readonly #upgrade: UpgradeTap | undefined;
  #logged: Error | null | undefined;

  constructor(setup: Setup, policy: RoutePolicy, exchange: Exchange) {
    const { ctx } = exchange;
    const { req, res } = ctx;
    this.#setup = setup;
    this.#policy = policy;
    this.#exchange = exchange;
    this.#ctx = ctx;
    this.#method = req.method ?? '';
    // Read now: a socket that has closed no longer knows its peer.
    this.#remoteAddress = exchange.context.clientIp ? undefined : req.socket?.remoteAddress;
    this.#taps = new BodyTaps(ctx, policy);
    this.#upgrade = tapUpgrade(req, res);
  }

  /** Whether the line has this error on it, or will have. */
  carries(error: Error): boolean {
    return error === (this.#logged === undefined ? this.#exchange.error : this.#logged);
  }

  /** The request as far as it is known, without its body. */
  requestRecord(): RequestRecord {
    const record = new RequestRecord(this.#setup.sink.redactor);
    record.headers = this.#headers(this.#ctx.req.headers, this.#describeRequest(record));
    return record;
  }

  /** Called when the response is over. */
  finish(): void {
    const { sink, hooks, defers } = this.#setup;
    const exchange = this.#exchange;
    const policy = this.#policy;
    const ctx = this.#ctx;
    const elapsed = performance.now() - exchange.startedAt;
    const upgradeStatus = this.#upgrade?.();
    const { headSent } = this.#taps.response;
    const status = upgradeStatus ?? (headSent ? ctx.res.statusCode : undefined);
    const aborted = exchange.aborted && upgradeStatus === undefined;
    const { error } = exchange;
    const err =
      aborted && !exchange.faulted && error && isConnectionError(error) ? undefined : error;
    const failed = aborted || err !== undefined || levelOfStatus(status) !== undefined;
    // A WebSocket lasts as long as it is wanted.
    const slow = elapsed >= policy.slowMs && status !== 101;
    const sampled = policy.sampleRate < 1 && !failed && !slow;

    this.#logged = null;
    if (sampled && !isSampled(exchange.context.correlationId, policy.sampleRate)) return;
    const level = hooks.level(ctx, err) ?? this.#level(status, aborted, err, slow);
    if (level === 'silent' || !sink.logger.isLevelEnabled(level)) return;
    this.#logged = err ?? null;

    const req = new RequestRecord(sink.redactor);
    const res = new ResponseRecord(sink.redactor);
    res.statusCode = status;
    const fields: Draft['fields'] = { req, res, responseTime: Math.round(elapsed) };
    if (err !== undefined) fields.err = err;
    if (aborted) fields.aborted = true;
    if (slow) fields.slow = true;
    if (sampled) fields.sampleRate = policy.sampleRate;
    const errored = err !== undefined || levelOfStatus(status) === 'error';
    const draft = { fields, errored, message: messageOf(aborted, errored) };

    const [received, sent] = this.#taps.chosen(failed);
    const maskAndWrite = (): Promise<void> | void => {
      const masker = this.#describeRequest(req);
      const requestWork = describeBody(req, received);
      const responseWork = describeBody(res, sent);
      if (requestWork === undefined && responseWork === undefined)
        return this.#write(level, draft, masker, headSent);
      const described = Promise.all([requestWork, responseWork]);
      return expectLine(described.then(() => this.#write(level, draft, masker, headSent)));
    };
    const inSpan = traces.source?.bind(exchange.frame, maskAndWrite) ?? maskAndWrite;
    if (defers && isLight(ctx)) defer(() => exchange.run(inSpan));
    else exchange.run(inSpan);
  }

  #level(
    status: number | undefined,
    aborted: boolean,
    err: Error | undefined,
    slow: boolean,
  ): string {
    // A reply that broke off has the status that it started with, or none.
    const brokeOff = aborted && err !== undefined;
    const thrownStatus = brokeOff ? ((err as { status?: number }).status ?? 500) : undefined;
    const level = levelOfStatus(thrownStatus) ?? levelOfStatus(status) ?? this.#setup.okLevel;
    if (!slow) return level;
    const { values } = this.#setup.sink.logger.levels;
    const { slowLevel } = this.#policy;
    return level === 'silent' || values[slowLevel]! > values[level]! ? slowLevel : level;
  }

  /** Returns what masks the route's secret parameters, if it has any. */
  #describeRequest(record: RequestRecord): Masker {
    const { redactor } = this.#setup.sink;
    const { originalUrl } = this.#ctx;
    const route = routeOf(this.#ctx);
    const masker = this.#setup.routeSecrets.maskerFor(this.#ctx);
    record.method = this.#method;
    record.route = route;
    if (this.#remoteAddress !== undefined && this.#exchange.context.clientIp === undefined) {
      record.remoteAddress = redactor.value(this.#remoteAddress) as string;
    }
    try {
      // `/reset/confirm` is no secret, although `/reset/:token` would match it.
      record.url =
        originalUrl === route ? route : redactor.url(masker ? masker(originalUrl) : originalUrl);
    } catch {
      record.url = UNREADABLE;
    }
    return masker;
  }

  #headers(headers: IncomingHttpHeaders | OutgoingHttpHeaders, masker: Masker): HeaderValues {
    const { redactor } = this.#setup.sink;
    try {
      return maskHeaders(redactor.headers(headers), masker);
    } catch {
      return {};
    }
  }

  #write(level: string, draft: Draft, masker: Masker, headSent: boolean): void {
    const { sink, hooks } = this.#setup;
    const ctx = this.#ctx;
    const { req, res, err, aborted } = draft.fields;
    const sent = headSent ? this.#taps.response.headers() : undefined;
    if (sent && !hooks.reshapes && !masker && !err && !aborted) {
      const logger = sink.ownLogger(ctx.log);
      if (logger && writeExchangeDirectly(logger, level, draft, ctx.req.headers, sent)) return;
    }
    req.headers = this.#headers(ctx.req.headers, masker);
    if (sent) res.headers = this.#headers(sent, masker);
    if (hooks.reshapes) sink.write(level, ...hooks.reshape(ctx, draft), ctx.log);
    else sink.write(level, draft.fields, draft.message, ctx.log);
  }
}

/** A request that waits for its line keeps its parsed bodies, which each collection must copy. */
function isLight({ req, res }: Context): boolean {
  const bytes =
    Number(req.headers['content-length'] ?? 0) + Number(res.getHeader('content-length') ?? 0);
  return bytes <= 16_384;
}
