import { invalidOption, is } from '@koa-lantern/shared';
import type { AwilixContainer } from 'awilix';
import { Engine } from './engine.js';
import { loadAwilix } from './load-awilix.js';
import type { ErrorListener } from './report.js';
import { createGate, guardedLookup } from './singleton-guard.js';
import { TaskQueue } from './task-queue.js';

export interface ScopeOptions {
  /** How many `runLater` tasks run at once. Default: 10. */
  maxConcurrentTasks?: number;
  /** How many tasks may wait, for their request's end or for their turn. Default: 1000. */
  maxQueuedTasks?: number;
  /**
   * Receives what tasks and disposers throw. Default: `app.on('error')`, or a process warning for
   * work that no request started.
   */
  onError?: ErrorListener;
}

/** What all scopes of one container share. */
export interface Host {
  readonly container: AwilixContainer;
  /** The parent of those scopes. The user's container itself is never changed. */
  readonly gate: AwilixContainer;
  readonly engine: Engine;
  readonly queue: TaskQueue;
  onError: ErrorListener | undefined;
}

// Two installed copies share one queue per container, so that either can drain it.
const HOST = Symbol.for('koa-lantern.scope-host.v1');
const globals = globalThis as { [HOST]?: WeakMap<AwilixContainer, Host> };
const hosts = (globals[HOST] ??= new WeakMap<AwilixContainer, Host>());

const isContainer = is.withMethods(
  "an awilix container, from awilix's createContainer()",
  'createScope',
  'getRegistration',
);

/** The host of a container, or of a scope below one of ours. `owner` names the caller in errors. */
export function hostOf(owner: string, container: AwilixContainer): Host {
  const known = hosts.get(container);
  if (known !== undefined) return known;
  // First, since a container of an old awilix would be taken for no container at all.
  loadAwilix(owner);
  if (!isContainer.accepts(container)) {
    throw invalidOption(owner, 'container', isContainer.expected, container);
  }
  return container.getRegistration<Host>(HOST)?.resolve(container) ?? createHost(container);
}

function createHost(container: AwilixContainer): Host {
  const lookup = guardedLookup(container);
  const self = { isLeakSafe: true, resolve: (): Host => host };
  const host: Host = {
    container,
    gate: createGate(container, (name) => (name === HOST ? self : lookup(name))),
    engine: new Engine(container),
    queue: new TaskQueue({ concurrency: 10, maxQueued: 1000 }),
    onError: undefined,
  };
  hosts.set(container, host);
  return host;
}
