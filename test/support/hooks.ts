import { closeServers } from './http.js';

export const mochaHooks = { afterEach: closeServers };
