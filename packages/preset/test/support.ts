import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { expect } from 'chai';
import { lantern, loadConfig } from '@koa-lantern/preset';
import { serve } from '../../../test/support/http.js';
import { memoryLog } from '../../logging/test/support.js';

export const SAMPLE = readFileSync(new URL('fixtures/lantern.json', import.meta.url), 'utf8');

const directories = [];
process.once('exit', () => directories.forEach((each) => rmSync(each, { recursive: true })));

/** A new directory with these files: text or bytes as they are, anything else as JSON. */
export function directoryWith(files = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'lantern-'));
  directories.push(directory);
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(join(directory, name), isRaw ? content : JSON.stringify(content));
  }
  return directory;
}

/** Loads `lantern.json`, the file of the environment `test`, and no variables but `env`. */
export function load(base, { over, env = {} } = {}) {
  const files = { 'lantern.json': base, ...(over !== undefined && { 'lantern.test.json': over }) };
  return loadConfig({ directory: directoryWith(files), environment: 'test', env });
}

/** The faults that `load` lists, without the directory. */
export function faultsOf(...args) {
  try {
    load(...args);
  } catch (error) {
    expect(error.code, error.stack).to.equal('LANTERN_INVALID_CONFIG');
    return error.message
      .replaceAll(directories.at(-1) + sep, '')
      .split('\n  ')
      .slice(1);
  }
  return [];
}

/** Serves the stack and then the middlewares, with the log in memory. */
export async function serveStack(options, ...middlewares) {
  const log = memoryLog();
  const stack = lantern({ destination: log, ...options });
  return { log, stack, ...(await serve(stack, ...middlewares)) };
}

export function showContext(ctx) {
  ctx.body = ctx.state.requestContext;
}
