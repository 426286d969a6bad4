import type { FieldError } from '@koa-lantern/result';
import {
  escapeToken,
  isObject,
  type SchemaNode,
  type Subschema,
} from '@koa-lantern/validate/internal';
import type { Route } from '../routes/find-routes.js';
import { combine, fieldsOf, type Fields } from '../schema/fields.js';
import { publish } from '../schema/publish.js';
import type { Workspace } from './workspace.js';

const MULTIPART = 'multipart/form-data';
const PLACES = { query: 'query', headers: 'header', cookies: 'cookie' };
/** OpenAPI has other places for these, and ignores them as parameters. */
const RESERVED_HEADERS = ['accept', 'authorization', 'content-type'];

/** The published schemas of one part of the request. Each `validate` on the way adds one. */
function schemasOf(part: string, route: Route, id: string, workspace: Workspace): SchemaNode[] {
  return route.descriptions.flatMap(({ request, validation }): SchemaNode[] => {
    if (request?.[part] === undefined) return [];
    const role = part === 'files' ? 'files' : 'request';
    return [publish(request[part], { role, validation, hint: `${id} ${part}` }, workspace.schemas)];
  });
}

/** `pathNames` are the document's names for the route's own path parameters. */
export function parametersOf(
  route: Route,
  pathNames: readonly string[],
  id: string,
  workspace: Workspace,
): { parameters: object[]; descriptions: string[] } {
  const descriptions: string[] = [];
  const read = (part: string): Fields => {
    const fields = fieldsOf(schemasOf(part, route, id, workspace), workspace.schemas);
    descriptions.push(...fields.descriptions);
    return fields;
  };
  const parameters = new Map<string, object>();
  const keyOf = (place: string, name: string): string =>
    `${place} ${place === 'header' ? name.toLowerCase() : name}`;
  const add = (place: string, name: string, given: Subschema, required: boolean): void => {
    const { description, ...schema } = isObject(given) ? given : ({ type: 'string' } as SchemaNode);
    const parameter = {
      ...{ name, in: place, description, required: required || undefined },
      ...{ deprecated: schema.deprecated, schema },
      // Swagger UI fills the input from this alone. An optional parameter stays empty, and unsent.
      example:
        required && Array.isArray(schema.examples) ? (schema.examples[0] as unknown) : undefined,
      ...(place === 'query' && schema.type === 'object' && { style: 'deepObject', explode: true }),
    };
    parameters.set(keyOf(place, name), parameter);
  };

  const params = read('params');
  route.template.parameters.forEach(({ name, isWildcard }, at) => {
    const given = params.properties.get(name);
    const schema: SchemaNode = isObject(given) ? { ...given } : { type: 'string' };
    // Clients encode such a slash as %2F, which the router decodes.
    if (isWildcard) schema.description ??= 'May contain slashes.';
    add('path', pathNames[at]!, schema, true);
  });
  for (const [part, place] of Object.entries(PLACES)) {
    const { properties, required } = read(part);
    for (const [name, schema] of properties) {
      if (schema !== false) add(place, name, schema, required.has(name));
    }
  }
  for (const name of RESERVED_HEADERS) parameters.delete(keyOf('header', name));
  for (const parameter of parameters.values()) {
    workspace.hold((parameter as { name: string }).name, parameter);
  }

  const standard = route.descriptions.flatMap(({ headers }) => Object.entries(headers ?? {}));
  const latest = new Map(standard.map((header) => [keyOf('header', header[0]), header]));
  for (const [key, [name, { description, schema }]] of latest) {
    if (parameters.has(key) || RESERVED_HEADERS.includes(name.toLowerCase())) continue;
    const published = publish(schema, { role: 'request', hint: name }, workspace.schemas);
    const parameter = { name, in: 'header', description, schema: published };
    const make = (): object => workspace.hold(name, parameter);
    parameters.set(key, workspace.parameters.addOnce(name, JSON.stringify(parameter), make));
  }
  return { parameters: [...parameters.values()], descriptions };
}

export function requestBodyOf(route: Route, id: string, workspace: Workspace): object | undefined {
  const { notes, validation } = route.descriptions.findLast(({ notes }) => notes?.body) ?? {};
  const { description, schema: stated, contentType, example } = notes?.body ?? {};
  const usage = { role: 'request', validation, hint: `${id} body` } as const;
  const bodies = stated
    ? [publish(stated, usage, workspace.schemas)]
    : schemasOf('body', route, id, workspace);
  const files = schemasOf('files', route, id, workspace);
  if (bodies.length + files.length === 0 && notes === undefined) return undefined;

  const fields = fieldsOf([...bodies, ...files], workspace.schemas);
  const types = contentType ? [contentType] : contentTypesOf(route, files.length > 0);
  const content = types.map((type) => {
    const hasFiles = files.length > 0 && type.toLowerCase().startsWith('multipart/');
    const schema = hasFiles ? formOf(fields) : combine(bodies, 'allOf');
    return [type, workspace.hold(usage.hint, { schema, example })] as const;
  });
  // `validate` takes no body for `{}`.
  const mayBeEmpty = (node: SchemaNode): boolean => node.type === 'object' && !node.minProperties;
  return {
    description,
    required: fields.required.size > 0 || ![...bodies, ...files].every(mayBeEmpty),
    content: Object.fromEntries(content),
  };
}

/** For an example: the error of the first required field, if it is left out. */
export function sampleFieldErrors(
  route: Route,
  id: string,
  workspace: Workspace,
): FieldError[] | undefined {
  if (!route.descriptions.some(({ request }) => request)) return undefined;
  for (const part of ['body', 'files', 'query', 'headers', 'cookies'] as const) {
    const { required, properties } = fieldsOf(
      schemasOf(part, route, id, workspace),
      workspace.schemas,
    );
    const [field] = required;
    if (field === undefined) continue;
    const schema = properties.get(field);
    const message = `${(isObject(schema) && schema.title) || field} is required.`;
    const pointer = `/${escapeToken(field)}`;
    return [{ in: part, field, pointer, code: 'VAL-GEN-001', message }];
  }
  return [];
}

function contentTypesOf({ descriptions }: Route, hasFiles: boolean): string[] {
  const given = descriptions.findLast(({ validation }) => validation?.contentTypes)?.validation;
  if (given === undefined) return [hasFiles ? MULTIPART : 'application/json'];
  return given.contentTypes!.map((type) => (typeof type === 'string' ? type : '*/*'));
}

/** Flat, because Swagger UI and most generators make an input of each top-level property. */
function formOf({ properties, required, descriptions }: Fields): SchemaNode {
  return {
    type: 'object',
    description: descriptions.join('\n\n') || undefined,
    properties: Object.fromEntries(properties),
    required: required.size > 0 ? [...required] : undefined,
  };
}
