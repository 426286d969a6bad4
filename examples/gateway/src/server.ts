import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type Koa from 'koa';

export interface Running {
  url: URL;
  server: Server;
}

export async function serve(app: Koa, host: string, port: number): Promise<Running> {
  const server = app.listen({ host, port, backlog: 2048 });
  await once(server, 'listening');
  const bound = server.address() as AddressInfo;
  const isAny = ['0.0.0.0', '::'].includes(bound.address);
  const name = bound.family === 'IPv6' ? `[${bound.address}]` : bound.address;

  return { server, url: new URL(`http://${isAny ? '127.0.0.1' : name}:${bound.port}`) };
}
