// Loaded into the gateway with `--import`. It keeps nothing for each request, or it would be the leak.
import { subscribe } from 'node:diagnostics_channel';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createSlot, SCOPE_SLOT } from '@koa-lantern/context/internal';
import { createContainer } from 'awilix';
import { runInScope } from 'koa-lantern/scope';

// Node publishes a request just before it calls the app, so this owes nothing to the logger.
let arrivals = [];
subscribe('http.server.request.start', ({ request, server }) => {
  // On a busy machine the driver can pause for Node's 5 s, and would then write to a closed socket.
  server.keepAliveTimeout = 120_000;
  const arrival = [server.address()?.port, request.headers['x-correlation-id']];
  if (arrivals.push(arrival) > 1) return;
  setImmediate(() => {
    process.send({ arrivals });
    arrivals = [];
  });
});

// Every scope is handed out by this getter. Each gets a service with a disposer, like a user's own.
const scopes = { made: 0, disposed: 0, disposedAgain: 0 };
const seen = new WeakSet();
const resolver = {
  dispose: (witness) => void scopes[witness.calls++ === 0 ? 'disposed' : 'disposedAgain']++,
};
// The class is not exported, and the bundle that the gateway runs has a copy of its own.
const Lease = await runInScope(createContainer(), () => createSlot(SCOPE_SLOT).get().constructor);
const original = Object.getOwnPropertyDescriptor(Lease.prototype, 'scope');
Object.defineProperty(Lease.prototype, 'scope', {
  ...original,
  get() {
    const scope = original.get.call(this);
    if (!seen.has(scope)) {
      seen.add(scope);
      scopes.made++;
      scope.cache.set('soakWitness', { resolver, value: { calls: 0 } });
    }
    return scope;
  },
});

process.on('message', async () => {
  // Finalizers run between collections, and free more.
  for (let round = 0; round < 3; round++) await nextTurn(globalThis.gc());
  process.send({ sample: { scopes, ...process.memoryUsage() } });
});
// The gateway must not outlive a driver that was killed, nor be kept alive by the channel.
process.on('disconnect', () => process.exit(1));
process.channel.unref();
