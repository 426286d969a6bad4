import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { container } from '../dist/services.js';

export { expectAsShown } from '../shown.js';

export const DONE = 'request completed';
export const answer = (app, body) => app.use((ctx) => void (ctx.body = body(ctx)));
export const withScope = async (app) => {
  app.use((await import('koa-lantern/scope')).requestScope(container));
};

/** Gives the standard output of a Node program, and rejects if it fails. */
export const runNode = async (...args) =>
  (await promisify(execFile)(process.execPath, args)).stdout;
