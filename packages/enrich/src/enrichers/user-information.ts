import type { ContextUser } from '@koa-lantern/context';
import { exchangeOf } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import {
  checkOptions,
  identityOf,
  is,
  isSameIdentity,
  read,
  type Identity,
} from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { Enricher } from '../enricher.js';
import { MASKING_CHECKS, redactorOf, type EnricherOptions } from '../masking.js';
import { PRIORITIES } from '../priorities.js';

export interface UserInformationOptions extends EnricherOptions {
  /** Adds `user.claims`, masked: all properties of the user, or those named. Default: false. */
  includeClaims?: boolean | readonly string[];
}

type Describe = (source: unknown, identity: Identity) => ContextUser;

/**
 * Makes `user` follow `ctx.state.user`, so that it also shows a user whom later middleware
 * authenticates. A value that is assigned to `user` stands instead.
 */
export function userInformation(options: UserInformationOptions = {}): Enricher {
  checkOptions('userInformation', options, {
    includeClaims: is.either(is.boolean, is.listOf(is.text)),
    ...MASKING_CHECKS,
  });
  const { includeClaims = false } = options;
  const redactor = redactorOf(options);

  const describe: Describe = (source, { id, name, email, roles }) => {
    const user: ContextUser = {};
    // Some auth middleware leaves the bare token where the user would be.
    if (id !== undefined) user.id = typeof source === 'string' ? redactor.text(id) : id;
    if (name !== undefined) user.name = redactor.text(name);
    if (email !== undefined) user.email = redactor.text(email);
    if (roles !== undefined) user.roles = [...roles];
    if (includeClaims !== false && typeof source === 'object') {
      // Log lines read only the id, and should not pay for masking the claims.
      defineLive(user, 'claims', () => claimsOf(source, includeClaims, redactor));
    }
    return user;
  };

  return {
    name: 'userInformation',
    priority: PRIORITIES.userInformation,
    enrich(ctx, { context }) {
      if (context.user === undefined) defineLive(context, 'user', follow(ctx, describe));
    },
  };
}

/** Gives the same object for as long as the user is the same. */
function follow(ctx: Context, describe: Describe): () => ContextUser | undefined {
  const exchange = exchangeOf(ctx);
  let last: { source: unknown; identity: Identity; user: ContextUser } | undefined;
  return () => {
    // An inner Koa app that was handed the request has a `ctx` of its own.
    const source: unknown = exchange?.ctx.state.user ?? ctx.state.user;
    if (source === undefined || source === null || source === false) return undefined;
    const identity = identityOf(source);
    if (last?.source !== source || !isSameIdentity(last.identity, identity)) {
      last = { source, identity, user: describe(source, identity) };
    }
    return last.user;
  };
}

function claimsOf(source: unknown, names: true | readonly string[], redactor: Redactor): unknown {
  const claims =
    names === true
      ? source
      : Object.fromEntries(
          names
            .map((name) => [name, read(source, name)])
            .filter(([, value]) => value !== undefined),
        );
  const masked = redactor.value(claims);
  return is.object.accepts(masked) ? masked : undefined;
}

/** A property that is computed on each read until it is assigned, and that never throws. */
function defineLive(target: object, key: string, compute: () => unknown): void {
  let reading = false;
  Object.defineProperty(target, key, {
    enumerable: true,
    configurable: true,
    get() {
      // A model's getter may write a log line, which reads this property again.
      if (reading) return undefined;
      reading = true;
      try {
        return compute();
      } catch {
        // Reporting the fault would write a line, and so meet it again.
        return undefined;
      } finally {
        reading = false;
      }
    },
    set(value: unknown) {
      Object.defineProperty(target, key, { value, writable: true });
    },
  });
}
