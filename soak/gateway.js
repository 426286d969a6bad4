// The built gateway in a process of its own, with the probe in it.
import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';

const MAIN = new URL('../examples/gateway/dist/main.js', import.meta.url);
const PROBE = new URL('probe.js', import.meta.url);

/** It gets no variable but those in `env`, so that nothing leads it to another database or host. */
export function startGateway(env, { onLine, onErrorLine, onArrival }) {
  const child = fork(MAIN, {
    execArgv: ['--expose-gc', '--import', PROBE.href],
    env: { HOST: '127.0.0.1', PORT: '0', LOG_FORMAT: 'json', ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const events = new EventEmitter();
  let port;

  createInterface(child.stdout).on('line', onLine);
  createInterface(child.stderr).on('line', (line) => {
    const match = /^The gateway listens on \S+:(\d+)\./.exec(line);
    if (match) events.emit('listening', (port = Number(match[1])));
    onErrorLine(line);
  });
  child.on('message', ({ arrivals = [], sample }) => {
    for (const [at, id] of arrivals) onArrival(at === port ? 'gateway' : 'inventory', id);
    if (sample) events.emit('sample', sample);
  });

  return {
    /** Gives the exit code or the signal, once all output has been read. */
    exited: new Promise((resolve) => child.on('close', (code, signal) => resolve(code ?? signal))),
    listening: async (signal) => (await once(events, 'listening', { signal }))[0],
    /** The count of scopes, and the memory after a full collection. */
    async sample(signal) {
      // A gateway that has died is reported through `exited`.
      child.send('sample', () => {});
      return (await once(events, 'sample', { signal }))[0];
    },
    kill: (signal) => child.kill(signal),
  };
}
