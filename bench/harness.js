import { fork } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';

/** Starts one stack on a free loopback port. It ends when it is stopped, or with this process. */
export async function start(stack, { logTo = devNull, variant = '' } = {}) {
  const log = openSync(logTo, 'w');
  const stdio = ['ignore', log, 'inherit', 'ipc'];
  const child = fork(new URL('server.js', import.meta.url), [stack, variant], { stdio });
  closeSync(log);
  const exited = once(child, 'exit');
  const answer = () =>
    Promise.race([
      once(child, 'message').then(([message]) => message),
      exited.then(() => Promise.reject(new Error(`The ${stack} server has ended.`))),
    ]);
  return {
    url: `http://127.0.0.1:${await answer()}`,
    usage: () => (child.send('usage'), answer()),
    stop: () => (child.disconnect(), exited),
  };
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

export function quartiles(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return [0.25, 0.75].map((at) => sorted[Math.floor(at * sorted.length)].toFixed(2)).join(' to ');
}

export function printTable(title, rows) {
  const columns = Object.keys(rows[0]);
  const cells = [
    columns,
    columns.map(() => '-'),
    ...rows.map((row) => Object.values(row).map(String)),
  ];
  const widths = columns.map((_, index) => Math.max(...cells.map((row) => row[index].length)));
  const pad = (cell, index) => cell.padEnd(widths[index], cell === '-' ? '-' : ' ');
  console.log(`\n${title}\n\n${cells.map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n')}`);
}

/** The run fails if we are behind a peer that the manual says we beat. */
export function verdict(isAhead) {
  if (!isAhead) process.exitCode = 1;
  return isAhead ? 'yes' : 'NO';
}
