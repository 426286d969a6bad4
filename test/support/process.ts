import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const running = new Set();

/** Ends every process that `startNode` started. Runs after each test. */
export async function stopProcesses() {
  const stopping = [...running].map(({ child, exited }) => (child.kill('SIGKILL'), exited));
  running.clear();
  await Promise.all(stopping);
}

/** Runs Node until the test ends, with no variable but those in `env`. */
export function startNode(args, { cwd = ROOT, env = {} } = {}) {
  const child = spawn(process.execPath, args, { cwd, env });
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
