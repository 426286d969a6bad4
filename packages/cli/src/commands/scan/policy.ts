import { createRedactor, type RedactorOptions } from '@koa-lantern/redact';
import { CommandError, type Values } from '../../command.js';

const REDACTED = '[REDACTED]';
const TRUNCATED = '…[TRUNCATED]';
const PERCENT = '%(?:25){0,8}';
const entity = (name: string): string =>
  `(?:&|${PERCENT}26)(?:amp(?:;|${PERCENT}3B)){0,8}${name}(?:;|${PERCENT}3B)`;
const QUOTING = String.raw`[\\"']|${PERCENT}(?:5C|2[27])|${entity('quot')}`;
const CLOSER = String.raw`${QUOTING}|[\n,/>}\]]|${PERCENT}(?:0A|5D|2[CF]|3E|7D)|${entity('gt')}`;
const MASK_AND_CLOSERS = String.raw`\*?\[REDACTED\](?:${CLOSER}){0,64}`;
/** With the punctuation after it, however that is escaped; and with the quotes before it too. */
const MASK_EXTENTS = [MASK_AND_CLOSERS, `(?:${QUOTING}){0,64}${MASK_AND_CLOSERS}`].map(
  (source) => new RegExp(source, 'g'),
);
/** Brackets may be part of a key, so the redactor would read on through this mask. */
const MASK_ON_ESCAPED_LINE = new RegExp(String.raw`(${PERCENT}0A)\[REDACTED\]`, 'g');
const COLOR = String.raw`\x1b\[[\d;]{0,32}[mK]`;
const COLORS = new RegExp(COLOR, 'g');
/** A cut inside nested escapes leaves a piece of one, which reads as the start of a value. */
const LAST_ESCAPES =
  /(?:\[REDACTED\]|(?:&|%(?:25)*26)(?:amp(?:;|%(?:25)*3B))*[a-z]{0,4}|%[\dA-F]{0,8}|\\){1,3}$/;
/** Of the default censor, `keyedHash`, `keepLast` and pino's `redact`. */
const MASKS = String.raw`\[REDACTED(?::[\da-f]{16})?\]|\[Redacted\]|\*{4}[\w.-]{1,8}(?![\w-])`;
/** Without it, a pattern such as `[A-Z]{8}` would find the masks. */
const OUTSIDE_MASK = String.raw`(?![A-Z]{0,8}(?<=\[REDACTED)[\]:])`;
/** No log holds it: it is a lone surrogate. */
export const WHOLE_SECRET = '\udead';

export const POLICY_OPTIONS = {
  key: { type: 'string', multiple: true },
  pattern: { type: 'string', multiple: true },
  allow: { type: 'string', multiple: true },
  censor: { type: 'string' },
} as const;

export const POLICY_HELP = `  --key NAME        One more secret key, such as nationalId
  --pattern REGEXP  One more secret value: a regular expression, email or phone
  --allow NAME      A key or header that is not secret, such as nextPageToken
  --censor TEXT     The mask, if not [REDACTED]

--key, --pattern and --allow may be repeated.`;

export type TextKind = {
  isUrl?: boolean;
  contentType?: string | undefined;
  path?: string | undefined;
};

/** The redactor, made blind to what is masked already. */
export interface Policy {
  mask: string;
  isMask(text: string): boolean;
  isSecretKey(key: string, isInQuery: boolean): boolean;
  /** Digits that only the rule for card numbers could take for a secret. */
  mayBeId(text: string): boolean;
  /** A copy with `WHOLE_SECRET` for each value that its key or its neighbours make secret. */
  judge(value: unknown): unknown;
  /** Gives the same text if it has no secret. */
  clean(text: string, kind?: TextKind): string;
}

export function createPolicy(values: Values<typeof POLICY_OPTIONS>): Policy {
  const { key: keys = [], allow = [], pattern = [], censor: mask = REDACTED } = values;
  if (!/^[ !#-[\]-~]{3,100}$/.test(mask) || mask.trim() !== mask) {
    throw new CommandError('--censor takes 3 to 100 ASCII characters, with no quote or backslash.');
  }
  for (const [flag, names] of Object.entries({ key: keys, allow })) {
    const bad = names.find((name) => !/\p{L}/u.test(name) || name.includes('*'));
    if (bad === undefined) continue;
    throw new CommandError(`--${flag} takes a name with a letter and no wildcard, not "${bad}".`);
  }
  const rules: RedactorOptions = { keys, allow, patterns: pattern.map(toPattern) };
  const masks = `${MASKS}|${mask.replace(/\W/g, '\\$&')}`;
  const anyMask = new RegExp(`(?:${COLOR}){0,4}(?:${masks})(?:${COLOR}){0,4}`, 'g');
  const onlyMask = new RegExp(`^(?:${masks})$`);
  const isMask = (text: string): boolean => onlyMask.test(text);

  const finder = createRedactor(rules);
  const masker = createRedactor({ ...rules, censor: (secret) => (isMask(secret) ? secret : mask) });
  const judge = createRedactor({ keys, allow, censor: (_, key) => (key ? WHOLE_SECRET : '') });

  function apply(redactor: typeof finder, text: string, kind: TextKind): string {
    return kind.isUrl
      ? redactor.url(text)
      : redactor.text(text, kind.contentType, { path: kind.path });
  }

  /** Masking again changes no `[REDACTED]`, so the other masks are read as that. */
  function hasSecret(text: string, kind: TextKind, isCut: boolean): boolean {
    const plain = text.replace(anyMask, REDACTED).replace(MASK_ON_ESCAPED_LINE, `$1*${REDACTED}`);
    if (!isChanged(plain, kind, isCut)) return false;
    const rest = isCut ? LAST_ESCAPES.exec(plain.slice(-100))?.[0] : undefined;
    return rest === undefined || isChanged(plain.slice(0, -rest.length), kind, isCut);
  }

  function isChanged(plain: string, kind: TextKind, isCut: boolean): boolean {
    const masked = apply(finder, plain, kind);
    // Each reading of a cut text may move the cut back further.
    if (isCut ? plain.startsWith(masked) : plain === masked) return false;
    return differsBeyondMasks(masked, plain);
  }

  /** Colour codes can hide a secret, and a mask can take one half of a pair, so they go with it. */
  function clean(text: string, kind: TextKind = {}): string {
    const masked = cleanAsWritten(text, kind);
    if (!masked.includes('\x1b')) return masked;
    const plain = masked.replace(COLORS, '');
    const again = cleanAsWritten(plain, kind);
    return again === plain && masked === text ? text : again;
  }

  function cleanAsWritten(whole: string, kind: TextKind): string {
    const cut = whole.endsWith(TRUNCATED) ? TRUNCATED : '';
    let text = whole.slice(0, whole.length - cut.length);
    // A mask can change how the text around it is read.
    for (let round = 0; hasSecret(text, kind, cut !== ''); round++) {
      if (round === 3) return mask;
      text = apply(masker, text, kind);
    }
    return text + cut;
  }

  return {
    mask,
    isMask,
    isSecretKey: (key, isInQuery) => finder.isSecret(key, isInQuery ? 'url' : 'body'),
    mayBeId: (text) => pattern.length === 0 && /^\d{13,19}$/.test(text),
    judge: (value) => judge.value(value),
    clean,
  };
}

/** A mask that takes the place of nothing, of another or of its punctuation has hidden no secret. */
function differsBeyondMasks(masked: string, plain: string): boolean {
  return MASK_EXTENTS.every((extent) => masked.replace(extent, '') !== plain.replace(extent, ''));
}

function toPattern(source: string): RegExp | 'email' | 'phone' {
  if (source === 'email' || source === 'phone') return source;
  if (source === '')
    throw new CommandError('--pattern takes a regular expression, email or phone.');
  try {
    return new RegExp(`${OUTSIDE_MASK}(?:${new RegExp(source).source})`);
  } catch (error) {
    // Only the reason: the pattern may spell a secret out.
    const reason = (error as Error).message.split(': ').at(-1);
    throw new CommandError(`A --pattern is no regular expression: ${reason}.`);
  }
}
