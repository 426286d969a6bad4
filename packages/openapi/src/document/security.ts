import { optionError } from '@koa-lantern/shared';
import type { DescribeRouteOptions } from '../describe-route.js';
import type { Route } from '../routes/find-routes.js';
import type { Workspace } from './workspace.js';

type Requirements = DescribeRouteOptions['security'];

interface Security {
  security: Requirements;
  /** Tells our page to draw no padlock. It still sends the credentials that it has. */
  'x-padlock'?: false;
}

/** The members of an operation that say how to log in. `stated` is from `describeRoute`. */
export function securityOf(route: Route, stated: Requirements, workspace: Workspace): Security {
  const security = stated ?? offered(route);
  for (const name of security?.flatMap(Object.keys) ?? []) {
    if (!workspace.securitySchemes.has(name)) {
      throw optionError(`There is no security scheme "${name}". Add it to "securitySchemes".`);
    }
    workspace.usedSchemes.add(name);
  }
  return security === stated ? { security } : { security, 'x-padlock': false };
}

export function needsLogin({ security }: Security): boolean {
  return !!security?.length && security.every((each) => Object.keys(each).length > 0);
}

/** Only the app knows who must log in, so each scheme is offered and none is demanded. */
function offered({ descriptions }: Route): Requirements {
  const names = descriptions.flatMap(({ securitySchemes }) => Object.keys(securitySchemes ?? {}));
  if (names.length === 0) return undefined;
  return [...[...new Set(names)].map((name) => ({ [name]: [] })), {}];
}
