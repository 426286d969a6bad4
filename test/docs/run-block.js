// Runs one compiled block of the manual, then its trial, in a process and a folder of their own.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { app, router } from './dist/app.js';
import { TRIALS } from './trials/index.js';

const { key, file, shown, commands } = JSON.parse(process.argv[2]);
const trial = TRIALS[key] ?? {};
const url = pathToFileURL(`${file}.js`).href;
const origin = `http://127.0.0.1:${process.env.PORT}`;

/** Sends the block a request. An object as `body` goes as JSON. */
async function call(line, body, headers = {}) {
  const [method, path] = line.split(' ');
  const type = body && { 'content-type': 'application/json' };
  const options = { method, body: JSON.stringify(body), headers: { ...type, ...headers } };
  const reply = await fetch(origin + path, options);
  const text = await reply.text();
  const isJson = reply.headers.get('content-type')?.includes('json');
  return { status: reply.status, headers: reply.headers, body: isJson ? JSON.parse(text) : text };
}

/** Runs the page's first `sh` block that starts so, on the block's port, and gives its output. */
async function paste(start) {
  const command = commands.find((each) => each.startsWith(start));
  const script = command.replaceAll(':3000', `:${process.env.PORT}`);
  return (await promisify(execFile)('bash', ['-ec', script])).stdout;
}

async function until(condition) {
  while (!condition()) await sleep(5);
  return condition();
}

/** By default, those on this process's standard output, which is the file `out.log`. */
const lines = (log = 'out.log') =>
  readFileSync(log, 'utf8').split('\n').slice(0, -1).map(JSON.parse);

/** Waits for the line with this message. */
const logged = (msg, log) => until(() => lines(log).find((line) => line.msg === msg));

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true });

await trial.before?.(app);
const block = await import(url);
if (router.stack.length > 0) app.use(router.routes());
// A block that makes its own app also listens itself.
if (!block.app) await once(app.listen(Number(process.env.PORT), '127.0.0.1'), 'listening');
const tools = { call, paste, lines, logged, shown, until, origin, file: `${file}.js` };
await trial.run?.({ ...block, app: block.app ?? app, ...tools });

const { result } = await session.post('Profiler.takePreciseCoverage');
const code = readFileSync(`${file}.js`, 'utf8');
const idle = result
  .find((script) => script.url === url)
  .functions.map(({ ranges: [whole] }) => whole)
  .filter(({ count }) => count === 0)
  .map(({ startOffset, endOffset }) => code.slice(startOffset, endOffset));
expect(idle, 'functions that no trial has run').to.eql(trial.idle ?? []);
if (block.app || app.middleware.length > 0) expect(trial, 'a request').to.have.property('run');

if (!trial.endsItself) process.exit(0);
