import { tracingChannel } from 'node:diagnostics_channel';
import { traceOn, type Frame } from '@koa-lantern/context/internal';
import { startOf, type BodyText } from '@koa-lantern/request';
import { recordClone, recordGiven } from '../capture/fetch-bodies.js';
import type { SeenBody } from '../capture/recording.js';
import { IS_SERVERLESS } from '../write/serverless.js';
import { compileOutlets, logCall, type CallLog, type Outlet } from './call-log.js';
import { CallSecrets } from './call-secrets.js';
import { muted } from './muted.js';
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
  checkFetchOptions('createFetch', options);
  const isListed = compileHosts('createFetch', options.hosts);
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
    secrets.sending(call);
    secrets.sent(call, givenText(init.body, headers));

    async function perform(): Promise<Response> {
      const isOn = outlet?.writer.logger.isLevelEnabled('error');
      const log = outlet && isOn ? logFetch(outlet, secrets.frame, call, request, init) : undefined;
      const added = [...headers.keys()].filter((name) => !own.has(name));
      const follows = (init.redirect ?? request?.redirect ?? 'follow') === 'follow';
      const hop = { input, init: { ...referrerOf(request), ...init, headers }, url, method };
      let written: Promise<void> | undefined;
      const exchange = (): Promise<Response> =>
        options.hosts && follows && added.length > 0
          ? fetchWithin(send, hop, added, isListed)
          : send(input, hop.init);
      // `logOutbound` leaves alone what is logged here.
      const span = { isOver: log === undefined };
      try {
        const response = await muted(exchange, span);
        call.status = response.status;
        secrets.received(response.headers);
        const record = (): SeenBody | Promise<SeenBody> =>
          recordClone(response, response.headers, outlet!.policy);
        written = log?.succeeded({ status: response.status, headers: response.headers, record });
        return response;
      } catch (error) {
        written = log?.failed(error);
        throw error;
      } finally {
        span.isOver = true;
        // One turn is enough for a body that has arrived, and a slow one must not hold the caller.
        if (IS_SERVERLESS) await Promise.race([written, new Promise(setImmediate)]);
      }
    }
    return traceOn(channel, call, perform);
  };
}

function givenText(body: RequestInit['body'], headers: Headers): BodyText | undefined {
  if (typeof body === 'string') return startOf(body, headers.get('content-type') ?? '');
  const isForm = body instanceof URLSearchParams;
  return isForm ? startOf(String(body), 'application/x-www-form-urlencoded') : undefined;
}

/** fetch forgets these two of a Request as soon as it is given options. */
function referrerOf(request: Request | undefined): RequestInit | undefined {
  return request && { referrer: request.referrer, referrerPolicy: request.referrerPolicy };
}

function logFetch(
  outlet: Outlet,
  frame: Frame,
  call: FetchMessage,
  request: Request | undefined,
  { body }: RequestInit,
): CallLog {
  const { choices, policy } = outlet;
  let sent: SeenBody | Promise<SeenBody>;
  if (choices.requestBody && body) sent = recordGiven(body, call.headers, policy);
  else if (choices.requestBody && request) sent = recordClone(request, call.headers, policy);
  return logCall(outlet, frame, call, () => sent);
}
