import type { Redactor } from '@koa-lantern/redact';
import type { ClientInfo, Product } from '../fields.js';
import libraries from '../libraries.cjs';

// Real user agents are far shorter, and the parsers' patterns are not linear in the length.
const MAX_LENGTH = 512;

/** Gives each caller its own copy of the result, from a least-recently-used cache. */
export function createUserAgentParser(
  cacheSize: number,
  redactor: Redactor,
): (userAgent: string | undefined) => ClientInfo {
  // Loaded here, so that apps without clientInfo() do not pay for them at start-up.
  const bowser = libraries.bowser();
  const { isbot } = libraries.isbot();
  const cache = new Map<string, ClientInfo>();

  function parse(raw: string): ClientInfo {
    // Bowser names an unknown browser after the text itself, so it gets the masked text too.
    const userAgent = redactor.text(raw, undefined, { truncated: raw.length === MAX_LENGTH });
    const info: ClientInfo = { userAgent, bot: isbot(raw) };
    if (userAgent === '') return info;
    const { browser, os, platform } = bowser.parse(userAgent);
    if (browser.name) info.browser = product(browser.name, browser.version);
    if (os.name) info.os = product(os.name, os.version);
    if (platform.type) info.device = platform;
    return info;
  }

  return (userAgent) => {
    if (!userAgent) return { bot: false };
    const key = userAgent.slice(0, MAX_LENGTH);
    const info = cache.get(key) ?? parse(key);
    cache.delete(key);
    cache.set(key, info);
    if (cache.size > cacheSize) cache.delete(cache.keys().next().value ?? key);
    return copy(info);
  };
}

function product(name: string, version: string | undefined): Product {
  return version ? { name, version } : { name };
}

function copy(info: ClientInfo): ClientInfo {
  const own = { ...info };
  if (info.browser) own.browser = { ...info.browser };
  if (info.os) own.os = { ...info.os };
  if (info.device) own.device = { ...info.device };
  return own;
}
