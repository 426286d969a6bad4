// The rows and values that databases and their clients quote in a message.
import { matchAt, type ValuePattern } from './value-pattern.js';

/** A value may hold any quote or bracket, so it ends with the last `closer` before the stack. */
function quotation(cue: string, opener: RegExp, closer?: RegExp): ValuePattern {
  return {
    cues: [cue],
    unfollowed: /^/,
    find(text, at) {
      const lead = matchAt(opener, text, at)?.[0];
      if (lead === undefined) return undefined;
      const start = at + lead.length;
      const stack = text.indexOf('\n    at ', start);
      const rest = text.slice(start, stack === -1 ? undefined : stack);
      const end = start + ((closer && [...rest.matchAll(closer)].at(-1)?.index) ?? rest.length);
      return { secrets: end > start ? [[start, end]] : [], end };
    },
  };
}

export const DATABASE_MESSAGES: readonly ValuePattern[] = [
  // PostgreSQL
  quotation('failing row', /Failing row contains \(/y, /\)\.?(?=$|["`\\\n])/g),
  quotation(
    'key (',
    /Key \([^=\n]{1,256}\)=\(/y,
    /\) (?:already exists|is not present|is still ref|is duplicated)|\)\.(?=$|["`\n])/g,
  ),
  quotation('invalid input', /invalid input (?:syntax|value) for [\w ."]{1,80}?: "/y, /"/g),
  quotation('malformed', /malformed \w+ literal: "/y, /"/g),
  quotation('out of range: ', /out of range: "/y, /"/g),
  quotation('value "', /value "(?=[^"\n]{1,256}" is out of range)/y, /" is out of range/g),
  quotation('token "', /Token "(?=[^\n]{1,256}" is invalid\.)/y, /" is invalid\./g),
  quotation('or near "', /or near "'/y, /'?"/g),
  quotation('parameter $', /parameter \$\d+ = '/y, /'/g),
  quotation('json data', /JSON data, line \d+: /y),
  // MySQL
  quotation('duplicate entry', /Duplicate entry '/y, /' for key/g),
  quotation('incorrect', /Incorrect \w+ value: '/y, /' for column/g),
  quotation('to use near', /to use near '/y, /' at line/g),
  // Drizzle
  quotation('params: ', /(?<=\n)params: /y),
];
