import { runInFrame } from '@koa-lantern/context/internal';

/** Repeats a step until it is stopped, with a pause between that `wake` cuts short. */
export class Loop {
  readonly #done: Promise<void>;
  #stopped = false;
  #woken = false;
  #resume: (() => void) | undefined;

  /** `step` must not reject. It gives `true` if it has more to do at once. */
  constructor(step: () => Promise<boolean | void>, pauseMs: number) {
    // Whoever starts it may be a request, or a unit of work.
    this.#done = runInFrame(undefined, () => this.#repeat(step, pauseMs));
  }

  get isStopped(): boolean {
    return this.#stopped;
  }

  wake(): void {
    this.#woken = true;
    this.#resume?.();
  }

  /** Waits for the step that is under way. */
  stop(): Promise<void> {
    this.#stopped = true;
    this.wake();
    return this.#done;
  }

  async #repeat(step: () => Promise<boolean | void>, pauseMs: number): Promise<void> {
    // The constructor returns first.
    await Promise.resolve();
    while (!this.#stopped) {
      this.#woken = false;
      if ((await step()) || this.#woken) continue;
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.#resume = resolve), pauseMs)));
      clearTimeout(timer);
    }
  }
}
