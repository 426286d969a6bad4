import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CommandError } from '../../command.js';
import type { Api } from './api.js';

type Reply = [status: number, type: string, body: string | Buffer];

const FILES = [
  ['', 'index.html', 'text/html'],
  ['page.js', 'page.js', 'text/javascript'],
  ['page.css', 'page.css', 'text/css'],
  ['icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'cache-control': 'no-store',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

const text = (status: number, message: string): Reply => [status, 'text/plain', message];

/** Serves the page on loopback, and gives its address. The path of that is a secret. */
export async function serve(api: Api, port: number): Promise<URL> {
  const base = Buffer.from(`/${randomBytes(16).toString('hex')}/`);
  const files = new Map<string, Reply>(
    FILES.map(([path, name, type]) => [
      path,
      [200, type, readFileSync(new URL(`page/${name}`, import.meta.url))],
    ]),
  );

  async function answer({ method, url = '', headers }: IncomingMessage): Promise<Reply> {
    // Another site can point a name of its own at this machine. The port may differ behind `ssh -L`.
    if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(headers.host ?? ''))
      return text(403, 'Use 127.0.0.1 or localhost.');
    const given = Buffer.from(url).subarray(0, base.length);
    if (given.length !== base.length || !timingSafeEqual(given, base))
      return text(403, 'Open the address that lantern ui has printed.');
    if (method !== 'GET' && method !== 'HEAD') return text(405, 'The log can only be read.');
    const [, path = '', query] = /^([^?]*)(.*)$/s.exec(url.slice(base.length))!;
    try {
      const json = path.startsWith('api/')
        ? await api(path.slice('api/'.length), new URLSearchParams(query))
        : undefined;
      if (json !== undefined) return [200, 'application/json', json];
      return files.get(path) ?? text(404, 'There is no such page.');
    } catch (error) {
      if (error instanceof CommandError) return text(400, error.message);
      console.error(error);
      return text(500, 'lantern ui has failed. Its terminal says why.');
    }
  }

  const server = createServer((request, response) => {
    void answer(request).then(([status, type, body]) =>
      response
        .writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` })
        .end(body),
    );
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new CommandError(
      `Cannot listen on port ${port} (${(error as NodeJS.ErrnoException).code}): give another --port.`,
    );
  }
  return new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}${String(base)}`);
}
