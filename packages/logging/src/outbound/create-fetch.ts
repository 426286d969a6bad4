import { tracingChannel } from 'node:diagnostics_channel';
import { currentFrame, traceOn } from '@koa-lantern/context/internal';
import { writerOf } from '@koa-lantern/request';
import type { AnyLogger } from '../logger/state.js';
import { createLineWriter, type LineWriter } from '../write/line-writer.js';
import { IS_SERVERLESS } from '../write/serverless.js';
import { createOutlet, logCall, type Outlet } from './call-log.js';
import { CallSecrets } from './call-secrets.js';
import { checkFetchOptions, type FetchMessage, type FetchOptions } from './options.js';
import { compileContextHeaders, compileHosts } from './propagation.js';
import { fetchWithin } from './redirects.js';

const channel = tracingChannel<unknown, FetchMessage>('koa-lantern:fetch');

/**
 * A `fetch` that passes the correlation id on, and logs each call with `direction: "outbound"`.
 *
 * @example
 * const fetch = createFetch({ logger, hosts: ['*.internal'], responseBody: 'on-error' });
 */
export function createFetch(options: FetchOptions = {}): typeof fetch {
  checkFetchOptions(options);
  const isListed = compileHosts(options.hosts);
  const addContextHeaders = compileContextHeaders(options);
  const currentOutlet = compileOutlets(options);

  return async function fetchInContext(input, given) {
    const send = options.fetch ?? globalThis.fetch;
    const init = given ?? {};
    const request = input instanceof Request ? input : undefined;
    const target = request?.url ?? String(input);
    // fetch has its own words for what is wrong with it.
    if (!URL.canParse(target)) return send(input, given);

    const url = new URL(target);
    const method = (init.method ?? request?.method ?? 'GET').toUpperCase();
    const headers = new Headers(init.headers ?? request?.headers);
    const own = new Set(headers.keys());
    const outlet = currentOutlet();
    const redactor = outlet?.writer.redactor ?? options.redactor;
    const call: FetchMessage = { method, url, headers, propagates: isListed(url), redactor };
    if (call.propagates) addContextHeaders(headers);
    const secrets = new CallSecrets(redactor);
    secrets.sending(call, init.body);

    async function perform(): Promise<Response> {
      const isOn = outlet?.writer.logger.isLevelEnabled('error');
      const log = outlet && isOn ? logCall(outlet, secrets.frame, call, request, init) : undefined;
      const added = [...headers.keys()].filter((name) => !own.has(name));
      const follows = (init.redirect ?? request?.redirect ?? 'follow') === 'follow';
      const hop = { input, init: { ...referrerOf(request), ...init, headers }, url, method };
      let written: Promise<void> | undefined;
      try {
        const response = await (options.hosts && follows && added.length > 0
          ? fetchWithin(send, hop, added, isListed)
          : send(input, hop.init));
        call.status = response.status;
        secrets.received(response);
        written = log?.succeeded(response);
        return response;
      } catch (error) {
        written = log?.failed(error);
        throw error;
      } finally {
        // One turn is enough for a body that has arrived, and a slow one must not hold the caller.
        if (IS_SERVERLESS) await Promise.race([written, new Promise(setImmediate)]);
      }
    }
    return traceOn(channel, call, perform);
  };
}

/** fetch forgets these two of a Request as soon as it is given options. */
function referrerOf(request: Request | undefined): RequestInit | undefined {
  return request && { referrer: request.referrer, referrerPolicy: request.referrerPolicy };
}

/** Gives the function that tells where a call's line goes now, if anywhere. */
function compileOutlets(options: FetchOptions): () => Outlet | undefined {
  const { logger, redactor } = options;
  const fixed = logger && createOutlet(options, createLineWriter(logger as AnyLogger, redactor));
  const outlets = new WeakMap<LineWriter, Outlet>();

  function ofRequest(): Outlet | undefined {
    const writer = writerOf<LineWriter>(currentFrame()?.exchange?.ctx.req);
    if (writer === undefined || outlets.has(writer)) return writer && outlets.get(writer);
    const outlet = createOutlet(
      options,
      redactor ? createLineWriter(writer.logger, redactor) : writer,
    );
    outlets.set(writer, outlet);
    return outlet;
  }

  return () => fixed ?? ofRequest();
}
