import { compileOutlets, currentWriter } from './call-log.js';
import { countWatcher, isMuted } from './muted.js';
import { checkFetchOptions, type FetchCall, type FetchOptions } from './options.js';
import { compileContextHeaders, compileHosts } from './propagation.js';
import { watchHttp } from './watch-http.js';
import { watchUndici } from './watch-undici.js';
import { WatchedCall, type Begin, type Watching } from './watched-call.js';

interface Watcher {
  logger: FetchOptions['logger'];
  begin: Begin;
}

/** Any SDK's exporters, ours among them. To log their calls would give them more to export. */
const EXPORTER = /\bOTel-OTLP-Exporter-/;

const watchers: Watcher[] = [];
let undoings: (() => void)[] = [];

/**
 * Logs each HTTP call of this process with `direction: "outbound"`, and passes the correlation id on
 * to `hosts`. It sees fetch, undici, node:http and all that is built on them, such as axios and got.
 * Gives the function that undoes it.
 *
 * @example
 * const stop = logOutbound({ logger, hosts: ['*.internal'], responseBody: 'on-error' });
 */
export function logOutbound(options: FetchOptions = {}): () => void {
  checkFetchOptions('logOutbound', options);
  const watcher = { logger: options.logger, begin: compileBegin(options) };
  if (watchers.push(watcher) === 1) undoings = [watchHttp(begin), watchUndici(begin)];
  countWatcher(1);
  return () => {
    if (!watchers.includes(watcher)) return;
    watchers.splice(watchers.indexOf(watcher), 1);
    countWatcher(-1);
    if (watchers.length === 0) for (const undo of undoings) undo();
  };
}

/** One watcher takes a call: that with the current request's logger, or else the newest. */
function begin(call: FetchCall): Watching | undefined {
  if (isMuted() || EXPORTER.test(call.headers.get('user-agent') ?? '')) return undefined;
  const ofRequest: unknown = currentWriter()?.logger;
  const own = ofRequest && watchers.findLast(({ logger }) => logger === ofRequest);
  return ((own as Watcher | undefined) ?? watchers.at(-1))?.begin(call);
}

function compileBegin(options: FetchOptions): Begin {
  const isListed = compileHosts('logOutbound', options.hosts);
  const addContextHeaders = compileContextHeaders(options);
  const currentOutlet = compileOutlets(options);
  return (call) => {
    const own = new Set(call.headers.keys());
    // The headers of a CONNECT go to a proxy, whichever host it names.
    if (call.method !== 'CONNECT' && isListed(call.url)) addContextHeaders(call.headers);
    const outlet = currentOutlet();
    const isOn = outlet?.writer.logger.isLevelEnabled('error');
    return {
      ids: [...call.headers].filter(([name]) => !own.has(name)),
      call: outlet && isOn ? new WatchedCall(outlet, call) : undefined,
    };
  };
}
