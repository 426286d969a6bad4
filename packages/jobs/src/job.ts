export const STATUSES = ['pending', 'running', 'completed', 'failed', 'cancelled'] as const;

export type JobStatus = (typeof STATUSES)[number];

/** Masked. */
export interface JobError {
  type: string;
  message: string;
  code?: string;
  stack?: string;
}

export interface Job<Payload = unknown> {
  id: string;
  handler: string;
  /** No two jobs that are pending or running have the same. */
  name: string | null;
  payload: Payload;
  properties: Record<string, unknown>;
  status: JobStatus;
  /** The runs that have begun. A recurring job counts from 0 for each of its times. */
  attempts: number;
  lastError: JobError | null;
  /** When it is due, or last was. */
  runAt: Date;
  cron: string | null;
  timeZone: string | null;
  /** Of the request that enqueued it. */
  correlationId: string | null;
  tenantId: string | null;
  userId: string | null;
  createdAt: Date;
  modifiedAt: Date;
  /** When it last completed, or failed for good. */
  handledAt: Date | null;
}
