import type { RedactorOptions } from '../options.js';
import { byRegex, type ValuePattern } from './value-pattern.js';

const NAMED = {
  email: /(?<![\w.%+-])[\w.%+-]{1,64}@(?:[a-z\d-]{1,63}\.){1,8}[a-z]{2,24}\b/i,
  // With a country code, or in the North American layout: bare digits are too often ids.
  phone:
    /(?<![\w+])(?:\+[1-9](?:[ .()-]{0,2}\d){7,14}|(?:\(\d{3}\) ?|\d{3}[.-])\d{3}[.-]\d{4})(?![\w-])/,
};

/** The `patterns` option, as global RegExps that report where their groups are. */
export function compileUserPatterns(patterns: RedactorOptions['patterns'] = []): RegExp[] {
  return patterns.map((pattern) => {
    const { source, flags } = typeof pattern === 'string' ? NAMED[pattern] : pattern;
    return new RegExp(source, `${flags.replace(/[dgy]/g, '')}dg`);
  });
}

const SEGMENT = String.raw`[^/?#\s"'<>]+`;
const REST = String.raw`[^?#\s"'<>]+`;

/** One entry of the `routes` option. It matches below any prefix, as a mounted router does. */
export function routePattern(route: string): ValuePattern {
  const segments = route.split('/').map((segment) => {
    if (segment.startsWith(':')) return `(${SEGMENT})`;
    if (/^\*\w/.test(segment)) return `(${REST})`;
    return segment === '*' ? SEGMENT : segment.replace(/\W/g, '\\$&');
  });
  // A text that was cut inside the parameter never gets to the segments after it.
  const firstParameter = route.split('/').findIndex((segment) => /^(?::|\*\w)/.test(segment));
  const lead = segments.slice(0, firstParameter).join('/');
  return {
    cues: [/^.*?\/(?=[:*])/.exec(route)![0]],
    insideWords: true,
    // The route's own template, or a word of a route beside it, such as `/reset/confirm`.
    unfollowed: /^(?:[a-z]*[-._@])?[:*{]|^[a-z-]{1,15}$/,
    find: byRegex(new RegExp(segments.join('/'), 'diy')),
    cutOff: new RegExp(String.raw`${lead}/(${REST})$`, 'iy'),
  };
}
