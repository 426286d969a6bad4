import { CommandError } from '../../command.js';
import { shorten } from '../../terminal/format.js';
import { getHeader, type Replay } from './replay.js';

const HOST = /^(?:\w[\w.-]{0,252}|\[[\da-f:.]{2,45}\])(?::\d{1,5})?$/i;

export function parseBaseUrl(text: string): URL {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || url.username || url.password || url.search || url.hash) {
    throw new CommandError(
      '--base-url takes a URL such as http://127.0.0.1:3000, with no password, query or fragment.',
    );
  }
  return url;
}

/** Where the replay goes. Whatever the logged client has had a say in is added to the notes. */
export function chooseDestination(replay: Replay, base: URL | undefined): URL {
  const host = getHeader(replay, 'host');
  if (base !== undefined) {
    if (host !== undefined && host !== base.host) {
      const shown = shorten(host, 100);
      replay.notes.push(`It goes to ${base.origin}, with the logged Host header: ${shown}`);
    }
    return base;
  }
  const isSecure = getHeader(replay, 'x-forwarded-proto') === 'https' || host?.endsWith(':443');
  const origin = `${isSecure ? 'https' : 'http'}://${host}`;
  if (host === undefined || !HOST.test(host) || !URL.canParse(origin)) {
    const fault = host === undefined ? 'has no Host header' : 'has a Host header that is no host';
    throw new CommandError(`The request ${fault}: say where to send it with --base-url.`);
  }
  const url = new URL(origin);
  replay.notes.push(
    `It goes to ${url.origin}, from the Host header that the client sent. Check it, or give --base-url.`,
  );
  return url;
}
