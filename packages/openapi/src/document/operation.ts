import type { DescribeRouteOptions } from '../describe-route.js';
import type { Route } from '../routes/find-routes.js';
import { freeName, pascalCase } from './components.js';
import { parametersOf, requestBodyOf } from './request.js';
import { responsesOf } from './responses.js';
import { needsLogin, securityOf } from './security.js';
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
  const security = securityOf(route, notes.security, workspace);
  const tags = notes.tags ?? defaultTags(place.path);
  for (const tag of tags ?? []) workspace.usedTags.add(tag);
  return {
    tags,
    summary: notes.summary ?? route.descriptions.findLast(({ summary }) => summary)?.summary,
    description: [notes.description, ...descriptions].filter(Boolean).join('\n\n') || undefined,
    operationId: id,
    deprecated: notes.deprecated || undefined,
    ...security,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: requestBodyOf(route, id, workspace),
    responses: responsesOf(route, needsLogin(security), id, workspace),
  };
}

function defaultId(method: string, path: string): string {
  return method.toLowerCase() + pascalCase(path.replaceAll('{', ' by '));
}

function defaultTags(path: string): string[] | undefined {
  const tag = path.split('/').find((segment) => !/^(?:api|v[\d.]+|.*\{.*)?$/i.test(segment));
  return tag === undefined ? undefined : [tag];
}
