// English words by which a sentence about a secret is told from a secret.

const anyOf = (text: string): string => `(?:${text.trim().split(/\s+/).join('|')})`;

/** They say that something went wrong. */
const FAILURE = anyOf(`timed timeout expired invalid missing malformed revoked required unexpected
  unknown unable unauthori[sz]ed unavailable unsupported forbidden denied refused rejected failed
  incorrect mismatch empty blank exceeded closed aborted cannot can't couldn't doesn't not must should
  too already E[A-Z]{4,16} [45]\\d\\d(?=\\s[a-z]) (?:invalid|too)_[a-z]+`);
/** They may stand before one of those. */
const LEAD = anyOf(`the a an is was has had does did could no bad it this that value field user
  request response connection connect server service upstream socket network fetch rate limit read
  write getaddrinfo jwt token session signature key password database query operation context error`);

/** Sticky. The start of a reason, as in "cannot refresh token: timed out". */
export const REASON = RegExp(
  ` {1,8}(?:(?:${LEAD}:? ){0,4}${FAILURE}(?=[.,;:]?(?:\\s|$))|no such |socket hang up)`,
  'iy',
);

/** The keys under which a reply lists what is wrong with each field. */
export const ERROR_LISTS = /(?:errors?|messages|violations|warnings)$/i;
/** One such entry: a sentence in any language, or a word for a failure. */
export const ADVICE = RegExp(`^(?:\\p{L}[\\p{L}'’-]*[,:]? \\S.{0,300}|${FAILURE}\\.?)$`, 'iu');

/** No word list for recovery phrases has these, and few sentences of twelve words have none. */
export const NOT_IN_PHRASES = RegExp(
  `\\b${anyOf('the and for with are was were not but has had its our your their from been should would could')}\\b`,
);
