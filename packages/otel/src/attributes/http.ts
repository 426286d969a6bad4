import { variable } from '../sdk/variables.js';

const STANDARD_METHODS = 'CONNECT,DELETE,GET,HEAD,OPTIONS,PATCH,POST,PUT,QUERY,TRACE';
let knownMethods = new Set(STANDARD_METHODS.split(','));

type Attributes = Record<string, string | number>;

/** By the semantic conventions, the variable replaces the standard list, and case counts. */
export function readKnownMethods(): void {
  const list = variable('INSTRUMENTATION_HTTP_KNOWN_METHODS')?.text ?? STANDARD_METHODS;
  knownMethods = new Set(list.split(/\s*,\s*/));
}

/** HTTP/2 lets a client invent methods, and each would be a new series. */
export function knownMethod(method: string): string {
  return knownMethods.has(method) ? method : '_OTHER';
}

export function spanName(method: string, route?: string): string {
  const verb = knownMethods.has(method) ? method : 'HTTP';
  return route === undefined ? verb : `${verb} ${route}`;
}

export function methodAttributes(method: string): Attributes {
  return knownMethods.has(method)
    ? { 'http.request.method': method }
    : { 'http.request.method': '_OTHER', 'http.request.method_original': method.slice(0, 32) };
}

/** For a request's target, which is masked already. */
export function targetAttributes(target: string): Attributes {
  const at = target.indexOf('?');
  const path = (at === -1 ? target : target.slice(0, at)).replace(/^https?:\/\/[^/]*/i, '');
  if (at === -1) return { 'url.path': path };
  return { 'url.path': path, 'url.query': target.slice(at + 1) };
}

export function serverAttributes({ hostname, port, protocol }: URL): Attributes {
  return {
    'server.address': hostname.replace(/^\[|\]$/g, ''),
    'server.port': Number(port || (protocol === 'https:' ? 443 : 80)),
  };
}
