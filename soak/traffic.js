import { Agent } from 'node:http';
import { send } from './client.js';
import { userOf } from './identity.js';
import { requestOf } from './mix.js';

const CLIENTS = 16;

/** Gives a function that sends the requests up to number `end`, and leaves no connection open. */
export function createTraffic({ seed, port, signal, onReply }) {
  /** Each sign-in renews its user's token, so a run may last longer than a token does. */
  const tokens = new Map();
  let next = 0;

  async function client(end, agent) {
    while (next < end && !signal.aborted) {
      const request = requestOf(seed, next++);
      const outcome = await send(request, { port, agent, tokens });
      if (signal.aborted) return;
      onReply(request, outcome);
      if (request.kind.path === '/login' && outcome.status === 200 && outcome.body) {
        tokens.set(userOf(request.n), JSON.parse(outcome.body).token);
      }
    }
  }

  return async function sendUpTo(end, clients = CLIENTS) {
    const agents = Array.from({ length: clients }, () => new Agent({ keepAlive: true }));
    const hangUp = () => agents.forEach((agent) => agent.destroy());
    signal.addEventListener('abort', hangUp);
    await Promise.all(agents.map((agent) => client(end, agent))).finally(hangUp);
    signal.removeEventListener('abort', hangUp);
    signal.throwIfAborted();
  };
}
