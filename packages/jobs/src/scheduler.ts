/** The call to run a job. Only the one that the job's row names counts; any other is stale. */
export interface Trigger {
  id: string;
  jobId: string;
}

/** The queue engine. Inside a unit of work, each call is part of that. */
export interface Scheduler {
  add(trigger: Trigger, at: Date): Promise<void>;
  /** Gives up to `count` triggers that are due. No other caller gets the same. */
  take(count: number): Promise<Trigger[]>;
  remove(triggerIds: readonly string[]): Promise<void>;
  /** Offers again what was taken long ago and never removed. */
  sweep(): Promise<void>;
}
