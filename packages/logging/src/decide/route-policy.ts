import type { PathPattern } from '@koa-lantern/context';
import {
  checkOptions,
  compilePaths,
  invalidOption,
  is,
  optionError,
  type Check,
  type PathFilter,
} from '@koa-lantern/shared';
import type { Context } from 'koa';
import { OPERATION_TYPES } from '../capture/operation.js';
import { ROUTE_CHECKS, type HttpLoggerOptions, type RouteLogOptions } from '../http/options.js';
import { STATE } from '../logger/state.js';
import type { LineWriter } from '../write/line-writer.js';
import { bodyChoices, compileBodyPolicy, type BodyChoice, type BodyPolicy } from './body-policy.js';

export interface RoutePolicy {
  readonly requestBody: BodyChoice<Context>;
  readonly responseBody: BodyChoice<Context>;
  readonly bodies: BodyPolicy;
  readonly sampleRate: number;
  readonly slowMs: number;
  readonly slowLevel: string;
  readonly holdsDebugLines: boolean;
  readonly outlines: boolean;
  readonly operations: boolean;
}

const isMethod = is.check('a method such as "POST"', (value) => /^[A-Za-z-]+$/.test(String(value)));

/** Gives the function that finds the options in force for a request. */
export function compileRoutePolicies(
  options: HttpLoggerOptions,
  writer: LineWriter,
  name = 'httpLogger',
  checks: Record<string, Check> = ROUTE_CHECKS,
): (ctx: Context) => RoutePolicy {
  const general = compile(name, options, writer);
  const overrides = (options.overrides ?? []).map((override, index) => {
    const owner = `${name}: overrides[${index}]`;
    checkOptions<object>(owner, override, {
      path: is.anything,
      method: is.either(is.listOf(isMethod), isMethod),
      ...checks,
    });
    const given = Object.entries(override).filter(([, value]) => value !== undefined);
    return {
      matches: compileMatch(owner, override.path, override.method),
      policy: compile(owner, { ...options, ...Object.fromEntries(given) }, writer),
    };
  });
  if (overrides.length === 0) return () => general;
  return (ctx) => overrides.find(({ matches }) => matches(ctx))?.policy ?? general;
}

function compile(owner: string, options: RouteLogOptions, writer: LineWriter): RoutePolicy {
  checkLevel(owner, 'slowLevel', options.slowLevel, writer);
  const { debugLines, longBodies, operations = false } = options;
  if (debugLines && writer.logger[STATE] === undefined) {
    throw optionError(`${owner}: "debugLines" needs a logger from createLogger().`);
  }
  const bodies = compileBodyPolicy(options, writer.redactor);
  return {
    ...bodyChoices(options),
    bodies: operations ? { ...bodies, inspects: OPERATION_TYPES } : bodies,
    holdsDebugLines: debugLines === 'on-error',
    outlines: longBodies === 'outline',
    operations,
    sampleRate: options.sampleRate ?? 1,
    slowMs: options.slowMs ?? Infinity,
    slowLevel: options.slowLevel ?? 'warn',
  };
}

export function checkLevel(
  owner: string,
  name: string,
  level: unknown,
  { logger }: LineWriter,
): void {
  const known = is.oneOf(...Object.keys(logger.levels.values), 'silent');
  if (level !== undefined && !known.accepts(level)) {
    throw invalidOption(owner, name, known.expected, level);
  }
}

function compileMatch(
  owner: string,
  path: PathPattern | readonly PathPattern[],
  method: string | readonly string[] | undefined,
): PathFilter {
  const matchesPath = compilePaths(owner, 'path', [path].flat().map(withParameters));
  if (method === undefined) return matchesPath;
  const methods = [method].flat().map((name) => name.toUpperCase());
  return (ctx) => methods.includes(ctx.method) && matchesPath(ctx);
}

function withParameters(pattern: PathPattern): PathPattern {
  if (typeof pattern !== 'string' || !/^(?:\/:?[\w.~-]+)+\/?$/.test(pattern)) return pattern;
  if (!pattern.includes('/:')) return pattern;
  const source = pattern
    .replace(/\/$/, '')
    .replaceAll('.', '\\.')
    .replace(/:[^/]+/g, '[^/]+');
  return new RegExp(`^${source}(?:/|$)`, 'i');
}
