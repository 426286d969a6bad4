import { getHeader, type Replay } from './replay.js';
import { isPrintable, printf, word } from './shell.js';

/** What every version of curl sends as it stands in a URL. */
const PLAIN_TARGET = /^\/(?:[\w.~!$&'()*+,;=:@/?[\]-]|%[\dA-F]{2})*(?<!\?)$/;
const LONGEST_PLAIN_TARGET = 8192;
/** Well below the systems' limits on one argument. */
const LONGEST_ARGUMENT = 30_000;
const HEAD_SECONDS = 5;

/** The lines of one shell command. Logged text is only ever an option's value, or ends the URL. */
export function commandLine(replay: Replay, destination: URL): string[] {
  const { method, body } = replay;
  const prefix = replay.target.startsWith('/') ? destination.pathname.replace(/\/$/, '') : '';
  const target = prefix + replay.target;
  const isPlain = target.length <= LONGEST_PLAIN_TARGET && PLAIN_TARGET.test(target);

  // -q, which must come first, passes over the user's .curlrc.
  const start = ['curl -q --globoff --path-as-is'];
  if (destination.protocol === 'https:') start.push('--http1.1');
  if (method === 'HEAD' && body === undefined) start.push('--head');
  else if (method !== 'GET' || body !== undefined) start.push(`-X ${word(method)}`);
  // --head allows no body, and without it curl waits for one in the reply.
  if (method === 'HEAD' && body !== undefined) start.push(`--max-time ${HEAD_SECONDS}`);
  start.push(word(destination.origin + (isPlain ? target : '/')));

  const lines = [start.join(' ')];
  if (!isPlain) lines.push(`--request-target ${word(target)}`);
  for (const [name, value] of replay.headers) {
    if (name.toLowerCase() === 'host' && value === destination.host) continue;
    // To curl, `name:` removes a header and `name;` sends it empty.
    lines.push(`-H ${word(/^[ \t]*$/.test(value) ? `${name};` : `${name}: ${value}`)}`);
  }
  const added = ['accept', 'user-agent', ...(body === undefined ? [] : ['content-type', 'expect'])];
  const unwanted = added.filter((name) => getHeader(replay, name) === undefined);
  if (unwanted.length > 0) lines.push(unwanted.map((name) => `-H ${name}:`).join(' '));

  const isPiped = body !== undefined && (body.length > LONGEST_ARGUMENT || !isPrintable(body));
  // Unlike --data-binary, --data-raw takes no leading @ for a file's name.
  if (body !== undefined) lines.push(isPiped ? '--data-binary @-' : `--data-raw ${word(body)}`);
  const continued = lines.map(
    (line, index) => `${index > 0 ? '  ' : ''}${line}${index < lines.length - 1 ? ' \\' : ''}`,
  );
  return isPiped ? [`${printf(body)} |`, ...continued] : continued;
}
