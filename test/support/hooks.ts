import { closePglite } from './database.js';
import { closeServers } from './http.js';
import { stopProcesses } from './process.js';

/** A worker of `--parallel` runs `afterAll` after each file, and is ended by mocha after the last. */
const IS_WORKER = process.env.MOCHA_WORKER_ID !== undefined;

// Mocha kills a worker that takes a second to exit, as one does that writes its coverage.
if (IS_WORKER) process.once('exit', () => process.on('SIGTERM', () => {}));

export const mochaHooks = {
  afterEach: [stopProcesses, closeServers],
  afterAll: IS_WORKER ? [] : [closePglite],
};
