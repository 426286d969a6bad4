import { closePglite } from './database.js';
import { closeServers } from './http.js';
import { stopProcesses } from './process.js';

export const mochaHooks = { afterEach: [stopProcesses, closeServers], afterAll: [closePglite] };
