import { optionError } from '@koa-lantern/shared';
import type { DescribeRouteOptions } from '../describe-route.js';
import type { Route } from '../routes/find-routes.js';
import { freeName, pascalCase } from './components.js';
import { parametersOf, requestBodyOf } from './request.js';
import { responsesOf } from './responses.js';
import type { Workspace } from './workspace.js';

/** Where a route stands in the document. */
export interface Place {
  path: string;
  pathNames: readonly string[];
}

/** All that `describeRoute` has said on the way to the route. A later one wins. */
export function notesOf({ descriptions }: Route): DescribeRouteOptions {
  const entries = descriptions.flatMap(({ notes }) => Object.entries(notes ?? {}));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function operationOf(route: Route, place: Place, workspace: Workspace): object {
  const notes = notesOf(route);
  const wanted = notes.operationId ?? route.name ?? defaultId(route.method, place.path);
  const id = freeName(wanted, workspace.operationIds);
  workspace.operationIds.add(id);

  const { parameters, descriptions } = parametersOf(route, place.pathNames, id, workspace);
  const security = notes.security ?? optionalSecurity(route);
  const needsLogin = !!security?.length && security.every((each) => Object.keys(each).length > 0);
  checkSchemeNames(security ?? [], workspace);
  return {
    tags: notes.tags ?? defaultTags(place.path),
    summary: notes.summary ?? route.descriptions.findLast(({ summary }) => summary)?.summary,
    description: [notes.description, ...descriptions].filter(Boolean).join('\n\n') || undefined,
    operationId: id,
    deprecated: notes.deprecated || undefined,
    security,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: requestBodyOf(route, id, workspace),
    responses: responsesOf(route, needsLogin, id, workspace),
  };
}

function defaultId(method: string, path: string): string {
  return method.toLowerCase() + pascalCase(path.replaceAll('{', ' by '));
}

function defaultTags(path: string): string[] | undefined {
  const tag = path.split('/').find((segment) => !/^(?:api|v[\d.]+|.*\{.*)?$/i.test(segment));
  return tag === undefined ? undefined : [tag];
}

/** Only the app knows who must log in, so each scheme is offered and none is demanded. */
function optionalSecurity({ descriptions }: Route): DescribeRouteOptions['security'] {
  const names = descriptions.flatMap(({ securitySchemes }) => Object.keys(securitySchemes ?? {}));
  if (names.length === 0) return undefined;
  return [...[...new Set(names)].map((name) => ({ [name]: [] })), {}];
}

function checkSchemeNames(security: readonly object[], { securitySchemes }: Workspace): void {
  const unknown = security.flatMap(Object.keys).find((name) => !securitySchemes.has(name));
  if (unknown === undefined) return;
  throw optionError(`There is no security scheme "${unknown}". Add it to "securitySchemes".`);
}
