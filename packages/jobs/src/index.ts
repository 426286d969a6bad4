export { createJobs, type Jobs } from './create-jobs.js';
export type { JobHandler, JobHandlers, JobRun } from './handlers.js';
export type { Job, JobError, JobStatus } from './job.js';
export type { EnqueueOptions, JobFilter, JobsOptions, JobSchedule } from './options.js';
export type { JobRunOptions } from './run-options.js';
