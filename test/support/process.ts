import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/**
 * For a short-lived process, which gains nothing when V8 optimises PGlite's WebAssembly or keeps the
 * heap small. They save about half of the processor time of a gateway's start.
 */
export const NODE_FLAGS = [
  '--liftoff-only',
  '--initial-old-space-size=512',
  '--min-semi-space-size=16',
];

const running = new Set();

const stop = ({ child, exited }) => (child.kill('SIGKILL'), exited);

/** Ends every process that `startNode` started. Runs after each test. */
export async function stopProcesses() {
  const stopping = [...running].map(stop);
  running.clear();
  await Promise.all(stopping);
}

/** Lets a process of `startNode` outlive its test. Gives the function that ends it. */
export function keep(started) {
  running.delete(started);
  return () => stop(started);
}

/** Runs Node until the test ends, with no variable but those in `env`. */
export function startNode(args, { cwd = ROOT, env = {} } = {}) {
  const child = spawn(process.execPath, [...NODE_FLAGS, ...args], { cwd, env });
  const started = {
    child,
    stdout: '',
    stderr: '',
    /** Gives the exit code, once all output has been read. */
    exited: once(child, 'close').then(([code]) => code),
    lines: () =>
      started.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
  child.stdout.setEncoding('utf8').on('data', (chunk) => (started.stdout += chunk));
  child.stderr.setEncoding('utf8').on('data', (chunk) => (started.stderr += chunk));
  running.add(started);
  return started;
}
