import type { RequestContext } from '@koa-lantern/context';
import type { Exchange } from '@koa-lantern/context/internal';
import type { AwilixContainer } from 'awilix';
import type { Scope } from './cradle.js';
import { disposeScope } from './disposal.js';
import type { Host } from './host.js';
import { LightScope } from './light-scope.js';
import { report, type ScopeFault } from './report.js';
import type { Ticket } from './task-queue.js';

export interface LeaseTerms {
  readonly host: Host;
  /** The container that the scope is made from. */
  readonly parent: AwilixContainer;
  readonly context: RequestContext;
  /** The request that started the work, however long ago. Its app hears of errors. */
  readonly exchange: Exchange | undefined;
}

/**
 * The life of one piece of work: a request, a task or a `runInScope` call. It owns the work's scope,
 * made on first use, and holds its tasks back until the outcome is known.
 */
export class Lease {
  #outer: Lease | undefined;
  #outcome: 'succeeded' | 'failed' | undefined;
  #own: LightScope | undefined;
  #assigned: Scope | undefined;
  #disposed = false;
  #disposal: Promise<void> | undefined;
  #tickets: Ticket[] | undefined;

  /** `outer` is the work around this one, which must also succeed before a task may run. */
  constructor(
    readonly terms: LeaseTerms,
    outer?: Lease,
  ) {
    this.#outer = outer?.nearestOpen();
  }

  get scope(): Scope {
    return this.#assigned ?? ((this.#own ?? this.#open()) as unknown as Scope);
  }

  /** Whoever made an assigned scope disposes it. */
  set scope(scope: Scope) {
    this.#assigned = scope;
  }

  /** This lease or the closest around it whose outcome is still unknown. */
  nearestOpen(): Lease | undefined {
    this.beforeUse();
    return this.#outcome === undefined ? this : this.#outer?.nearestOpen();
  }

  /** Releases the ticket once this work, and the work around it, has succeeded. */
  defer(ticket: Ticket): void {
    this.beforeUse();
    if (this.#outcome === undefined) (this.#tickets ??= []).push(ticket);
    else if (this.#outcome === 'failed') ticket.cancel();
    else if (this.#outer === undefined) ticket.release();
    else this.#outer.defer(ticket);
  }

  /** Disposes the scope, then passes the tasks on or drops them. Never rejects. */
  end(failed: boolean): Promise<void> | undefined {
    const disposal = this.#dispose();
    if (disposal !== undefined) return disposal.then(() => this.#conclude(failed));
    this.#conclude(failed);
    return undefined;
  }

  report(thrown: unknown, fault: ScopeFault): void {
    report(thrown, fault, this.terms.host.onError, this.terms.exchange);
  }

  /** Lets a subclass put off its own set-up until the lease is needed. */
  protected beforeUse(): void {}

  #open(): LightScope {
    this.beforeUse();
    const { host, parent, context } = this.terms;
    const scope = new LightScope(host, parent, context, () => Promise.resolve(this.#dispose()));
    if (this.#disposed) void disposeScope(scope, this);
    return (this.#own = scope);
  }

  #dispose(): Promise<void> | undefined {
    if (!this.#disposed) {
      this.#disposed = true;
      if (this.#own !== undefined) this.#disposal = disposeScope(this.#own, this);
    }
    return this.#disposal;
  }

  #conclude(failed: boolean): void {
    this.#outcome = failed ? 'failed' : 'succeeded';
    // Skips ended leases, or a loop that starts each round from the last would keep them all.
    this.#outer = this.#outer?.nearestOpen();
    const tickets = this.#tickets;
    if (tickets === undefined) return;
    this.#tickets = undefined;
    for (const ticket of tickets) this.defer(ticket);
  }
}
