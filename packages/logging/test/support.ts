import { createLogger, httpLogger } from '@koa-lantern/logging';
import Koa from 'koa';
import { listen, until } from '../../../test/support/http.js';

export const SECRET = 'hunter2ZQ';
export const JSON_HEADERS = { 'content-type': 'application/json' };
export const BODIES = { requestBody: true, responseBody: true };

/** A destination that keeps its lines, raw and parsed. */
export function memoryLog() {
  const log = {
    raw: [],
    lines: [],
    write(line) {
      log.raw.push(line);
      log.lines.push(JSON.parse(line));
    },
    text: () => log.raw.join(''),
    exchanges: () => log.lines.filter((line) => 'responseTime' in line),
    /** Waits for the exchange line with this index. */
    exchange: (index = 0) => until(() => log.exchanges()[index]),
  };
  return log;
}

/**
 * Marks a destination that never recovers as destroyed once `work` is done. Its logger would go on
 * announcing the loss, also to the telemetry of a later test.
 */
export async function discarding(destination, work) {
  try {
    return await work();
  } finally {
    destination.destroyed = true;
  }
}

export function memoryLogger(options) {
  const log = memoryLog();
  return { log, logger: createLogger(options, log) };
}

/** Stands for `httpLogger` in a list of middlewares. Without it, the logger comes first. */
export const LOGGER = Symbol('logger');

export function buildApp({ loggerOptions, ...options }, ...middlewares) {
  const { log, logger } = memoryLogger(loggerOptions);
  const app = new Koa();
  for (const each of middlewares.includes(LOGGER) ? middlewares : [LOGGER, ...middlewares]) {
    app.use(each === LOGGER ? httpLogger({ logger, ...options }) : each);
  }
  return { app, log, logger };
}

export async function serve(options, ...middlewares) {
  const built = buildApp(options, ...middlewares);
  return { ...built, ...(await listen(built.app)) };
}

export const reply = (body, type) => (ctx) => {
  ctx.body = typeof body === 'function' ? body(ctx) : body;
  if (type) ctx.set('Content-Type', type);
};

/** Sends the request's bytes back under its own headers. */
export async function echo(ctx) {
  ctx.body = Buffer.concat(await ctx.req.toArray());
  for (const name of ['Content-Type', 'Content-Encoding']) {
    if (ctx.get(name)) ctx.set(name, ctx.get(name));
  }
}

export const countOf = (text, part) => text.split(part).length - 1;

/** Runs `work`, and gives what it printed with `console.error` or as a process warning. */
export async function stderrOf(work) {
  const { error } = console;
  const { emitWarning } = process;
  const printed = [];
  console.error = process.emitWarning = (...args) => printed.push(args.map(String).join(' '));
  try {
    await work();
  } finally {
    console.error = error;
    process.emitWarning = emitWarning;
  }
  return printed.join('\n');
}
