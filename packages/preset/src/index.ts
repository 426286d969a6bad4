export { loadConfig, type LanternConfig, type LoadConfigOptions } from './config/load-config.js';
export { lantern, type Lantern } from './lantern.js';
export type { LanternOptions } from './options.js';
export { prepareLantern, type PreparedLantern } from './prepare.js';
export type { ShutdownOptions } from './shutdown/options.js';
export type { UnfinishedStep } from './shutdown/schedule.js';
export { shutdown, type ShutdownResult } from './shutdown/shutdown.js';
