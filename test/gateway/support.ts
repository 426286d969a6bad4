import { until } from '../support/http.js';
import { startNode } from '../support/process.js';

export const JSON_TYPE = { 'content-type': 'application/json' };

export const spawnGateway = (env) =>
  startNode(['examples/gateway/dist/main.js'], { env: { PORT: '0', ...env } });

/** The built gateway in a process of its own, on a free loopback port. */
export async function startGateway(env) {
  const gateway = spawnGateway(env);
  const [, url, port] = await until(() => /listens on (\S+:(\d+))\./.exec(gateway.stderr));
  const linesOf = (reply) =>
    gateway.lines().filter((line) => line.correlationId === reply.headers['x-correlation-id']);
  const isExchange = (line) => line.service === 'gateway' && line.res && !line.direction;
  return Object.assign(gateway, {
    url,
    port: Number(port),
    linesOf,
    exchanges: () => gateway.lines().filter(isExchange),
    /** Waits for the gateway's exchange line of this reply. */
    exchangeOf: (reply) => until(() => linesOf(reply).find(isExchange)),
  });
}
