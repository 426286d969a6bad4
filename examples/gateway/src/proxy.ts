import http, { type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { context, propagation } from '@opentelemetry/api';
import type { Context, Middleware } from 'koa';

const PREFIX = /^\/proxy(?=[/?]|$)/;
/** RFC 9110, section 7.6.1, and two that older proxies use. */
const HOP_BY_HOP = [
  ...['connection', 'keep-alive', 'proxy-authenticate', 'proxy-authorization', 'proxy-connection'],
  ...['te', 'trailer', 'transfer-encoding', 'upgrade'],
];
/** Koa reads these, and takes one value. */
const SINGLE = ['content-type', 'content-length'];
/** A `..` segment, in any spelling that some server resolves. */
const CLIMBS = /(?:[/\\]|%2f|%5c)(?:\.|%2e){2}(?:[/\\;#]|%2f|%5c|$)/i;

/** Streams `/proxy/*` to `upstream` and back. A request chooses the path, and never the host. */
export function proxy(upstream: URL, timeoutMs: number): Middleware {
  const client = upstream.protocol === 'https:' ? https : http;
  const basePath = upstream.pathname.replace(/\/$/, '');

  return async function proxyToUpstream(ctx, next) {
    if (!PREFIX.test(ctx.url)) return void (await next());
    const target = ctx.url.replace(PREFIX, '').replace(/^[/\\]*/, '/');
    if (CLIMBS.test(target.split('?')[0]!)) ctx.throw(400, 'The path must not contain "..".');

    // Written only if the request fails, since lantern.json has "debugLines".
    ctx.log.debug({ upstream: upstream.origin }, 'passing the request on');
    const request = client.request(upstream, {
      method: ctx.method,
      path: basePath + target,
      headers: lengthLast(upstreamHeaders(ctx)),
      timeout: timeoutMs,
    });
    ctx.res.once('close', () => request.destroy());
    // What is then left of the upload has nowhere to go, and would hold up the next request.
    request.once('close', () => ctx.req.unpipe(request).resume());
    ctx.req.pipe(request);
    const reply = await replyTo(request).catch((error: unknown) => {
      if (ctx.writable) throw error;
    });
    if (!reply) return;

    ctx.status = reply.statusCode!;
    const own = ctx.res.getHeaders();
    ctx.set(lengthLast({ ...replyHeaders(reply), ...own }) as Record<string, string>);
    ctx.body = reply;
    // Koa gives every stream a type.
    if (reply.headers['content-type'] === undefined) ctx.remove('Content-Type');
    // An event stream's first event may be long in coming. `flushHeaders` would send UTF-8.
    if (isEventStream(reply)) ctx.res.write(Buffer.alloc(0));
  };
}

function replyTo(request: http.ClientRequest): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const fail = (status: number, message: string, cause?: Error): void => {
      reject(Object.assign(new Error(message, { cause }), { status }));
      request.destroy();
    };
    request.on('error', (cause) => fail(502, 'The upstream could not be reached.', cause));
    request.on('timeout', () => fail(504, 'The upstream did not answer in time.'));
    const onClose = (): void => fail(502, 'The upstream closed the connection.');
    request.on('close', onClose);
    request.on('response', (reply) => {
      request.off('close', onClose);
      if (reply.statusCode! < 200) return fail(502, 'The upstream sent no valid status.');
      request.setTimeout(0);
      if (isEventStream(reply)) return resolve(reply);
      // Until the first byte of the body, the client has got nothing, and can still get a 502.
      const begin = (): void => (reply.off('readable', begin), resolve(reply));
      reply.on('readable', begin);
      reply.on('error', (cause) => fail(502, 'The upstream closed the connection.', cause));
    });
  });
}

function upstreamHeaders(ctx: Context): OutgoingHttpHeaders {
  const { requestId, correlationId, clientIp } = ctx.state.requestContext;
  const headers = endToEnd(ctx.req);
  // Node has answered `Expect`. The other two are the gateway's to write.
  for (const name of ['expect', 'host', 'forwarded']) delete headers[name];
  // Whatever `Connection` names, the body keeps its framing, or it would be read as a next request.
  const { 'content-length': length, 'transfer-encoding': chunked } = ctx.req.headers;
  if (chunked) headers['transfer-encoding'] = 'chunked';
  else if (length) headers['content-length'] = length;
  const trace: Record<string, string> = {};
  propagation.inject(context.active(), trace);
  // A `tracestate` belongs to the `traceparent` that it came with. If that was valid, we have it.
  if (trace.traceparent !== undefined) delete headers.tracestate;
  return {
    ...headers,
    ...trace,
    'x-request-id': requestId,
    'x-correlation-id': correlationId,
    'x-forwarded-for': clientIp ?? 'unknown',
    'x-forwarded-host': ctx.get('Host'),
    'x-forwarded-proto': ctx.protocol,
  };
}

/** Node joins the values of a repeated header, or keeps the first. */
function replyHeaders(reply: IncomingMessage): OutgoingHttpHeaders {
  const headers = endToEnd(reply);
  for (const [name, values = []] of Object.entries(reply.headersDistinct)) {
    if (name in headers && values.length > 1 && !SINGLE.includes(name)) headers[name] = values;
  }
  return headers;
}

/** Once Node knows the length, it changes the bytes of a `Content-Disposition` that is not ASCII. */
function lengthLast({
  'content-length': length,
  ...rest
}: OutgoingHttpHeaders): OutgoingHttpHeaders {
  return length === undefined ? rest : { ...rest, 'content-length': length };
}

function isEventStream({ headers }: IncomingMessage): boolean {
  return /^text\/event-stream\b/i.test(headers['content-type'] ?? '');
}

function endToEnd({ headers }: IncomingMessage): OutgoingHttpHeaders {
  const named = (headers.connection ?? '').split(',').map((name) => name.trim().toLowerCase());
  const dropped = new Set([...HOP_BY_HOP, ...named]);
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !dropped.has(name)));
}
