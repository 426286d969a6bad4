import type { Exchange } from '@koa-lantern/context/internal';
import { lanternError } from '@koa-lantern/shared';
import type { Match } from './matcher.js';
import type { Settings } from './options.js';
import { isText, type CultureProvider } from './providers.js';

interface Choice {
  culture: string;
  source: string;
}

const NOTHING: Match = { culture: undefined, refused: [] };

/**
 * Makes `culture` follow the providers, so that it also shows a user or a route that later
 * middleware finds. A value that is assigned to it stands instead.
 */
export function followProviders(exchange: Exchange, settings: Settings): void {
  const { context } = exchange;
  const choose = chooser(exchange, settings);
  let assigned = context.culture;
  function getCulture(): string {
    return assigned ?? choose().culture;
  }
  function setCulture(value: string | undefined): void {
    assigned = value;
  }
  function getSource(): string {
    return isText(assigned) ? 'assigned' : choose().source;
  }
  Object.defineProperties(context, {
    culture: { enumerable: true, configurable: true, get: getCulture, set: setCulture },
    cultureSource: { enumerable: true, configurable: true, get: getSource },
  });
}

function chooser(exchange: Exchange, { providers, match, fallbacks }: Settings): () => Choice {
  const remembered: (Match | undefined)[] = [];
  let last: Choice = { culture: fallbacks[0], source: 'fallback' };
  let failed: Set<CultureProvider> | undefined;
  let choosing = false;

  function ask(provider: CultureProvider): Match {
    try {
      const wanted = wantedBy(provider, exchange);
      return wanted === '' ? NOTHING : match(wanted);
    } catch (err) {
      if (!failed?.has(provider)) {
        (failed ??= new Set()).add(provider);
        // Later, because the reader may be a logger in the middle of a line.
        queueMicrotask(() =>
          exchange.log('warn', { err, provider: provider.name }, 'a culture provider failed'),
        );
      }
      return NOTHING;
    }
  }

  function decide(): Choice {
    const refused: string[] = [];
    for (const [index, provider] of providers.entries()) {
      const answer = provider.once ? (remembered[index] ??= ask(provider)) : ask(provider);
      if (answer.culture !== undefined && !refused.includes(answer.culture)) {
        return { culture: answer.culture, source: provider.name };
      }
      refused.push(...answer.refused);
    }
    const culture = fallbacks.find((tag) => !refused.includes(tag)) ?? fallbacks[0];
    return { culture, source: 'fallback' };
  }

  return () => {
    // A provider may write a log line, which reads the culture again.
    if (choosing) return last;
    choosing = true;
    try {
      return (last = decide());
    } finally {
      choosing = false;
    }
  };
}

function wantedBy(provider: CultureProvider, { ctx }: Exchange): string {
  const wanted: unknown = provider.read(ctx);
  if (wanted instanceof Promise) {
    wanted.catch(() => {});
    throw lanternError(
      'LANTERN_ASYNC_PROVIDER',
      `The culture provider "${provider.name}" gave a promise. Load the value in a middleware, ` +
        'put it on ctx.state, and let the provider read it there.',
    );
  }
  if (Array.isArray(wanted)) return wanted.filter(isText).join(',');
  return isText(wanted) ? wanted : '';
}
