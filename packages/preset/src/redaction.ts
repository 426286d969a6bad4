import { isDeepStrictEqual } from 'node:util';
import { redactorOf } from '@koa-lantern/logging/internal';
import { createRedactor, type Redactor, type RedactorOptions } from '@koa-lantern/redact';
import { isLogger, type LanternOptions } from './options.js';

type Policy = Redactor | RedactorOptions;

/** What each redactor is known to cover, so that no policy is applied twice. */
const covered = new WeakMap<Redactor, Policy[]>();

/** The one redactor of a stack. It covers `redaction`, `redactor` and a ready-made logger's own. */
export function chooseRedactor({ logger, redactor, redaction }: LanternOptions): Redactor {
  const loggers = isLogger(logger) ? redactorOf(logger) : undefined;
  if (isLogger(logger) && loggers === undefined && (redactor ?? redaction)) {
    warn(
      'a plain pino logger does not mask the lines that you write yourself, so "redaction" and ' +
        '"redactor" do not apply to those. Make it with createLogger() or prepareLantern().',
    );
  }

  // A logger cannot be given another redactor, so its own learns the rest, as it learns routes.
  const chosen = loggers ?? (redactor && withRoomFor(redactor, redaction));
  if (chosen === undefined) {
    const made = createRedactor(redaction);
    covered.set(made, redaction ? [redaction] : []);
    return made;
  }
  if (loggers && redactor && !covers(chosen, redactor)) add(chosen, redactor, redactor);
  if (redaction && !covers(chosen, redaction)) {
    const made = createRedactor(redaction);
    add(chosen, made, redaction);
    warnOfOverruled(chosen, made, redaction);
  }
  return chosen;
}

/** The user's redactor, or a copy if more has to be added to it. */
function withRoomFor(redactor: Redactor, redaction: RedactorOptions | undefined): Redactor {
  return redaction === undefined || covers(redactor, redaction) ? redactor : copyOf(redactor);
}

function covers(redactor: Redactor, policy: Policy): boolean {
  if (policy === redactor || isDeepStrictEqual(policy, {})) return true;
  return covered.get(redactor)?.some((each) => isDeepStrictEqual(each, policy)) ?? false;
}

/** Makes `target` mask what `more` masks, too. It then never masks less than before. */
function add(target: Redactor, more: Redactor, policy: Policy): void {
  const [first, own] = [copyOf(more), copyOf(target)];
  const both: Omit<Redactor, 'mask'> = {
    text: (text, type, options) => own.text(first.text(text, type, options), type, options),
    value: (value) => own.value(first.value(value)),
    url: (url) => own.url(first.url(url)),
    headers: (headers) => own.headers(first.headers(headers)),
    isSecret: (key, where) => first.isSecret(key, where) || own.isSecret(key, where),
  };
  Object.assign(target, both);
  const policies = [policy, ...(covered.get(more) ?? [])];
  covered.set(target, [...(covered.get(target) ?? []), ...policies]);
}

function copyOf(redactor: Redactor): Redactor {
  return {
    ...redactor,
    text: redactor.text.bind(redactor),
    value: redactor.value.bind(redactor),
    url: redactor.url.bind(redactor),
    headers: redactor.headers.bind(redactor),
    isSecret: redactor.isSecret.bind(redactor),
    mask: redactor.mask.bind(redactor),
  };
}

/** These two options show more, so they cannot be added to a policy that exists. */
function warnOfOverruled(chosen: Redactor, made: Redactor, options: RedactorOptions): void {
  const sample = 'a sample of a secret';
  const overruled = {
    allow: options.allow?.some((name) => chosen.isSecret(name) && !made.isSecret(name)),
    censor: options.censor !== undefined && chosen.mask(sample) !== made.mask(sample),
  };
  for (const [name, isOverruled] of Object.entries(overruled)) {
    if (!isOverruled) continue;
    warn(
      `"redaction.${name}" does not change what a ready-made logger or redactor masks already. ` +
        'Let lantern() or prepareLantern() make them.',
    );
  }
}

function warn(message: string): void {
  process.emitWarning(`lantern: ${message}`, { code: 'LANTERN_REDACTION_PARTIAL' });
}
