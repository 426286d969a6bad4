import { lanternError } from '@koa-lantern/shared';

export interface QueueLimits {
  readonly concurrency: number;
  readonly maxQueued: number;
}

/** A task's place in the queue. Its holder calls one of the two, once. */
export interface Ticket {
  release(): void;
  cancel(): void;
}

/** What was left when `drainTasks` returned. Both are 0 if all tasks finished in time. */
export interface DrainResult {
  /** Tasks that had not started, and now never will. */
  dropped: number;
  /** Tasks that are still running. */
  running: number;
}

/** Must not reject. */
type Run = () => Promise<void>;

/** Runs tasks in the order of their release, a limited number at once. */
export class TaskQueue {
  readonly #held = new Set<Ticket>();
  readonly #ready: Run[] = [];
  readonly #drains = new Set<() => void>();
  #running = 0;
  #scheduled = false;

  constructor(public limits: QueueLimits) {}

  /** Takes a place now, while a refusal can still reach the code that wants the task. */
  reserve(name: string, run: Run): Ticket {
    if (this.#waiting >= this.limits.maxQueued) throw queueFull(name, this.#waiting);
    const ticket: Ticket = {
      release: () => {
        if (this.#held.delete(ticket)) this.#ready.push(run);
        this.#advance();
      },
      cancel: () => {
        this.#held.delete(ticket);
        this.#advance();
      },
    };
    this.#held.add(ticket);
    return ticket;
  }

  drain(timeoutMs: number): Promise<DrainResult> {
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.#drains.delete(finish);
        resolve({ dropped: this.#waiting, running: this.#running });
        // The container is about to be disposed, and they would start on closed resources.
        this.#held.clear();
        this.#ready.length = 0;
        this.#advance();
      };
      const timer = setTimeout(finish, timeoutMs);
      this.#drains.add(finish);
      this.#advance();
    });
  }

  get #waiting(): number {
    return this.#held.size + this.#ready.length;
  }

  #advance(): void {
    if (this.#running + this.#waiting === 0) {
      for (const finish of this.#drains) finish();
    } else if (this.#ready.length > 0 && !this.#scheduled) {
      // A turn of the event loop apart, so that tasks which queue tasks cannot starve requests.
      this.#scheduled = true;
      setImmediate(() => this.#start());
    }
  }

  #start(): void {
    this.#scheduled = false;
    const room = this.limits.concurrency - this.#running;
    for (let started = 0; started < room; started++) {
      const run = this.#ready.shift();
      if (run === undefined) return;
      this.#running++;
      void run().finally(() => {
        this.#running--;
        this.#advance();
      });
    }
  }
}

function queueFull(name: string, waiting: number): Error {
  const error = lanternError(
    'LANTERN_TASK_QUEUE_FULL',
    `runLater() refused the task "${name}": the queue is full, with ${waiting} waiting. Raise ` +
      '"maxQueuedTasks" or "maxConcurrentTasks" with configureScopes(), or catch this error and do ' +
      'without the task.',
  );
  // Left uncaught, it tells the client to try again later.
  return Object.assign(error, { status: 503 });
}
