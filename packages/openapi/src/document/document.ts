import { asError, checkOptions, lanternError, optionError } from '@koa-lantern/shared';
import { DOCUMENT_CHECKS, requireInfo, type OpenApiDocumentOptions } from '../options.js';
import { findRoutes, type Route } from '../routes/find-routes.js';
import { toPath } from '../routes/path-templates.js';
import { shareSchemas } from '../schema/share.js';
import { freeName } from './components.js';
import { notesOf, operationOf, type Place } from './operation.js';
import { Workspace } from './workspace.js';

/** An OpenAPI 3.1 document, as plain JSON data. */
export interface OpenApiDocument {
  openapi: string;
  info: { title: string; version: string; description?: string };
  servers?: { url: string; description?: string }[];
  tags?: { name: string; description?: string }[];
  /** Operations by path, then by method in lower case. */
  paths: Record<string, Record<string, Record<string, unknown>>>;
  /** By section, such as `schemas`, then by name. */
  components: Record<string, Record<string, unknown>>;
}

/**
 * The document that `openapi` would serve, with no server running.
 *
 * @example
 * const document = createOpenApiDocument({ title: 'Shop', version: '1.0.0', app });
 */
export function createOpenApiDocument(options: OpenApiDocumentOptions): OpenApiDocument {
  checkOptions('createOpenApiDocument', options, DOCUMENT_CHECKS);
  requireInfo('createOpenApiDocument', options);
  if (options.app === undefined && options.routers === undefined) {
    throw optionError('createOpenApiDocument: give "app" or "routers".');
  }
  return JSON.parse(documentText(options)) as OpenApiDocument;
}

export function documentText(options: OpenApiDocumentOptions): string {
  const { title, version, description, servers, securitySchemes } = options;
  const workspace = new Workspace();
  const routes = withoutShadowed(findRoutes(options)).filter((route) => !notesOf(route).hidden);
  for (const { descriptions } of routes) descriptions.push({ securitySchemes });
  for (const each of [...routes.flatMap(({ descriptions }) => descriptions), options]) {
    for (const [name, scheme] of Object.entries(each.securitySchemes ?? {})) {
      workspace.securitySchemes.set(name, scheme);
    }
  }

  const paths: Record<string, Record<string, object>> = {};
  // OpenAPI forbids two paths that differ only in the names of their parameters.
  const places = new Map<string, Place>();
  for (const route of routes) {
    const place = places.get(shapeOf(route)) ?? placeOf(route);
    places.set(shapeOf(route), place);
    try {
      (paths[place.path] ??= {})[route.method.toLowerCase()] = operationOf(route, place, workspace);
    } catch (cause) {
      const { code = 'LANTERN_INVALID_SCHEMA', message } = asError(cause) as NodeJS.ErrnoException;
      throw lanternError(code, `openapi, ${route.method} ${place.path}: ${message}`, { cause });
    }
  }
  shareSchemas(workspace.slots, workspace.schemas);

  const { schemas, parameters, responses, usedSchemes, usedTags } = workspace;
  // The page would show an empty group, and ask for credentials that it never sends.
  const tags = options.tags?.filter(({ name }) => usedTags.has(name));
  const schemes = [...workspace.securitySchemes].filter(
    ([name]) => usedSchemes.has(name) || Object.hasOwn(securitySchemes ?? {}, name),
  );
  return JSON.stringify({
    openapi: '3.1.0',
    info: { title, version, description },
    servers,
    tags,
    paths,
    components: {
      ...{ schemas, parameters, responses },
      securitySchemes: schemes.length > 0 ? Object.fromEntries(schemes) : undefined,
    },
  });
}

function shapeOf({ template }: Route): string {
  const blanks = template.parameters.map(() => '');
  return toPath(template, blanks);
}

function placeOf({ template }: Route): Place {
  const names = new Set<string>();
  for (const { name } of template.parameters) {
    names.add(freeName(name.replace(/[{}/?#]/g, '_'), names));
  }
  return { path: toPath(template, [...names]), pathNames: [...names] };
}

/** Of two routes for the same requests, the first answers. */
function withoutShadowed(routes: readonly Route[]): Route[] {
  const first = new Map<string, Route>();
  for (const route of routes) {
    const key = `${route.method} ${shapeOf(route)}`;
    if (!first.has(key)) first.set(key, route);
  }
  return [...first.values()];
}
