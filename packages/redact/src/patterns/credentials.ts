import { byRegex, matchAt, type ValuePattern } from './value-pattern.js';

// Open-ended repeats are written `x{8}x*`: V8 keeps a stack entry for each round of `x{8,}`.

const jwt: ValuePattern = {
  cues: ['eyJ'],
  // Base64 of JSON with no dot is a cursor or the like, not a token.
  find: byRegex(/eyJ[\w-]+(?:\.[\w-]*){0,4}/y, ([token]) => /^[\w-]{8}[\w-]*\.[\w.-]/.test(token)),
  cutOff: /(eyJ[\w.-]*)$/y,
};

const AFTER_BEARER_IN_PROSE = /^(?:tokens?|auth\w*|scheme|header|bonds?|of|null|undefined)$/i;

const bearer: ValuePattern = {
  cues: ['bearer '],
  find: byRegex(/bearer[ +]+([\w.~+/|:%!$*=-]+)/diy, (match) => {
    const token = match[1]!.replace(/[.:!]$/, '');
    const after = match.input.slice(match.index + match[0].length).slice(0, 2);
    if (token.endsWith('=') && after.startsWith('"')) return false; // Bearer realm="…"
    if (!/^[A-Za-z][a-z]{0,18}$/.test(token)) return true;
    return match[0][0] === 'B' && !AFTER_BEARER_IN_PROSE.test(token) && !/^ [a-z]/i.test(after);
  }),
  cutOff: /bearer[ +]+(\S+)$/iy,
};

const basic: ValuePattern = {
  cues: ['basic '],
  find: byRegex(/basic[ +]+([a-z\d+/]{4}[a-z\d+/]*={0,2})/diy, (match) => {
    const decoded = Buffer.from(match[1]!, 'base64').toString('latin1');
    // Words such as "Basic plan" decode to noise; credentials decode to `user:password`.
    const isWord = /^[A-Za-z][a-z]*$/.test(match[1]!);
    return !isWord && decoded.includes(':') && !/[^ -~\x80-\xff]/.test(decoded);
  }),
  cutOff: /basic[ +]+([a-z\d+/]+)$/iy,
};

const urlPassword: ValuePattern = {
  cues: ['://'],
  insideWords: true,
  opaque: true,
  find: byRegex(
    // A password; one with an unescaped slash; or a token in the user's place.
    /:\/\/(?:[^\s/?#:"<>[]*:(?!\d+[/?])(?:([^\s/"<>]+)|([^\s"<>@]{1,128}))|([\w.~%-]{20}[\w.~%-]*))@/dy,
  ),
  cutOff: /:\/\/[^\s/?#:"<>[]*:(?!\d+[/?])([^\s"<>@]+)$/y,
};

/** `curl -u ada:x`, as in the message of a failed command. `-u 1000:1000` is a user and a group. */
const userFlag: ValuePattern = {
  cues: [' -u ', ' --user '],
  insideWords: true,
  find: byRegex(
    / -(?:u|-user) (?:"[^\s:"]*:([^"\n]+)|'[^\s:']*:([^'\n]+)|(?!\d+:\d+\b)[^\s:"']*:(?!\/\/)([^\s"']+))/dy,
  ),
};

const PEM_START = /-----BEGIN[A-Z\d +]{1,40}PRIVATE[ +]KEY(?:[ +]BLOCK)?-----/y;
const PEM_END = /-----END[A-Z\d +]{1,60}-----/g;

const privateKey: ValuePattern = {
  cues: ['     begin'],
  insideWords: true,
  opaque: true,
  find(text, at) {
    if (matchAt(PEM_START, text, at) === null) return undefined;
    const end = matchAt(PEM_END, text, at) === null ? text.length : PEM_END.lastIndex;
    return { secrets: [[at, end]], end };
  },
};

/** Prefixes that their vendors publish, so that leaked keys can be found. */
const API_KEY_PREFIXES = [
  ...['sk_live_', 'sk_test_', 'rk_live_', 'rk_test_', 'whsec_'], // Stripe
  ...['ghp_', 'gho_', 'ghu_', 'ghs_', 'ghr_', 'github_pat_', 'glpat-'], // GitHub, GitLab
  ...['xoxa-', 'xoxb-', 'xoxp-', 'xoxr-', 'xoxs-', 'xapp-'], // Slack
  ...['AIza', 'ya29.', 'GOCSPX-'], // Google
  ...['shpat_', 'shpss_', 'dop_v1_'], // Shopify, DigitalOcean
];
/** Prefixes that ordinary names have too, such as `npm_config_cache` and `sk-SK`. */
const COMMON_PREFIXES = ['sk-', 'SG.', 'npm_', 'pypi-', 'hf_'];

function apiKey(prefixes: string[], isKey: (rest: string) => boolean): ValuePattern {
  const prefix = `(?:${prefixes.join('|').replaceAll('.', '\\.')})`;
  const whole = new RegExp(`${prefix}([\\w-]+(?:\\.[\\w-]{16}[\\w-]*)?)`, 'y');
  return {
    cues: prefixes,
    find: byRegex(whole, (match) => isKey(match[1]!)),
    cutOff: new RegExp(`(${prefix}[\\w.-]*)$`, 'y'),
  };
}

const awsKeyId: ValuePattern = {
  cues: ['AKIA', 'ASIA'],
  find: byRegex(/A[KS]IA[A-Z\d]{16}\b/y),
  cutOff: /(A[KS]IA[A-Z\d]*)$/y,
};

/** V8 quotes the input around a JSON fault, often without the key that marks it as secret. */
const jsonParserQuote: ValuePattern = {
  cues: ['unexpected token '],
  opaque: true,
  find: byRegex(/Unexpected token ('.{1,2}', .{0,80}?) is not valid JSON/dsy),
  cutOff: /Unexpected token ('.{0,100})$/sy,
};

export const CREDENTIALS: readonly ValuePattern[] = [
  jwt,
  bearer,
  basic,
  urlPassword,
  userFlag,
  privateKey,
  apiKey(API_KEY_PREFIXES, (rest) => rest.length >= 10),
  apiKey(
    COMMON_PREFIXES,
    (rest) => rest.length >= 20 && /[A-Z\d]/.test(rest) && /[a-z]/.test(rest),
  ),
  awsKeyId,
  jsonParserQuote,
];
