import { culture } from '@koa-lantern/culture';
import { clientIp } from '@koa-lantern/enrich';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import { compileExclusions, is, isContentTypeList } from '@koa-lantern/shared';
import type { ReadyLogger } from '../options.js';
import { about, choice, either, list, object, probed, text, type Shape } from './shape.js';

function passing(expected: string, accepts: (value: string) => boolean): Shape {
  return probed(expected, (value) => {
    if (!accepts(value)) throw new TypeError(`Not ${expected}`);
  });
}

/** In JSON, `\b` with one backslash is a backspace, and the expression would match nothing. */
function compile(source: string, flags: string | undefined): RegExp {
  if (source.includes('\b')) throw new SyntaxError('A backspace');
  return new RegExp(source, flags);
}

const regex: Shape = {
  ...object({
    regex: about('A JavaScript regular expression, without the slashes.', text),
    flags: about('Such as "i".', {
      ...text,
      pattern: /^[dgimsuvy]*$/,
      mayBeEmpty: true,
      expected: 'flags such as "i"',
    }),
  }),
  required: ['regex'],
  expected: 'a valid regular expression as { "regex": "…" }, with each backslash doubled',
  convert: (given: { regex: string; flags?: string | null }) =>
    compile(given.regex, given.flags ?? ''),
};

const LITERAL = /^\/([^]+)\/([dgimsuvy]*)$/;

// A bare text is no pattern, or a slip such as "emial" would silently mask nothing.
const regexLiteral: Shape = {
  ...text,
  pattern: LITERAL,
  expected: 'a valid regular expression as "/…/flags"',
  convert(given: string) {
    const [, source = '', flags] = LITERAL.exec(given)!;
    return compile(source, flags);
  },
};

export const secretPattern = either(choice('email', 'phone'), regexLiteral, regex);

// "a,b" would be one name of two words, and mask neither.
export const secretName = passing(
  'a name with at least one letter and no wildcard, comma or semicolon',
  (name) => /\p{L}/u.test(name) && !/[*,;]/.test(name),
);

export const secretRoute: Shape = {
  ...text,
  expected: 'a path with a parameter, such as "/reset/:token"',
  convert(given: string) {
    // With a stray space it would match nothing, and nobody would see that.
    const route = given.trim();
    createRedactor({ routes: [route] });
    return route;
  },
};

export const pathPattern = either(
  probed('a plain path such as "/health", which also covers all below it', (path) =>
    compileExclusions('loadConfig', { excludePaths: [path] }),
  ),
  regex,
);

/** For all probes, since making a logger takes longer than the check. */
let unused: ReadyLogger | undefined;

export const routePattern = either(
  probed('a path such as "/users/:id", without wildcards', (path) =>
    httpLogger({
      logger: (unused ??= createLogger({ write() {} })),
      overrides: [{ path }],
      contentTypes: [],
    }),
  ),
  regex,
);

export const extension = probed('a file extension such as ".css"', (given) =>
  compileExclusions('loadConfig', { excludeExtensions: [given] }),
);

export const method: Shape = {
  ...text,
  pattern: /^[A-Za-z-]+$/,
  expected: 'a method such as "POST"',
};

export const headerName = passing(is.headerName.expected, is.headerName.accepts);

export const headerChoice = either(
  list(headerName),
  object({
    request: about('Headers of the request.', list(headerName)),
    response: about('Headers of the response.', list(headerName)),
  }),
);

export const contentType = either(
  passing('a media type such as "application/json" or "text/*"', (type) =>
    isContentTypeList.accepts([type]),
  ),
  regex,
);

export const proxyRange: Shape = {
  ...text,
  expected: 'an address, a CIDR such as "10.0.0.0/8", "loopback" or "private"',
  convert(given: string) {
    const trustProxy = given.toLowerCase();
    clientIp({ trustProxy });
    return trustProxy;
  },
};

export const languageTag = probed('a BCP 47 tag such as "en-US"', (tag) =>
  culture({ supported: [tag] }),
);

export const timeZone = probed('an IANA time zone such as "Asia/Jakarta"', (fallbackTimeZone) =>
  culture({ supported: ['en'], fallbackTimeZone }),
);

export const endpoint = passing(
  'an http or https URL such as "http://localhost:4318"',
  (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
);
