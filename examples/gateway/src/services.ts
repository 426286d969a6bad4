import { asClass, asValue, createContainer, type AwilixContainer } from 'awilix';
import { createFetch } from 'koa-lantern/logging';
import type { Logger } from 'pino';
import type { Stock } from './inventory.js';
import { createTokens, type Tokens } from './tokens.js';

export interface Services {
  logger: Logger;
  fetch: typeof fetch;
  inventoryUrl: URL;
  inventory: InventoryClient;
  tokens: Tokens;
  emailTaken: (email: string) => Promise<boolean>;
}

const INVENTORY_TIMEOUT_MS = 5000;

/** It knows nothing of Koa or of ids, and still its lines and its calls carry them. */
export class InventoryClient {
  readonly #logger: Logger;
  readonly #fetch: typeof fetch;
  readonly #url: URL;

  constructor({ logger, fetch, inventoryUrl }: Services) {
    this.#logger = logger;
    this.#fetch = fetch;
    this.#url = inventoryUrl;
  }

  async find(sku: string): Promise<Stock | undefined> {
    this.#logger.info({ sku }, 'asking the inventory');
    const response = await this.#fetch(new URL(`/stock/${encodeURIComponent(sku)}`, this.#url), {
      signal: AbortSignal.timeout(INVENTORY_TIMEOUT_MS),
    });
    if (response.ok) return (await response.json()) as Stock;
    await response.body?.cancel();
    if (response.status === 404) return undefined;
    throw new Error(`The inventory answered ${response.status}.`);
  }
}

export function createServices(logger: Logger, inventoryUrl: URL): AwilixContainer<Services> {
  return createContainer<Services>({ strict: true }).register({
    logger: asValue(logger),
    fetch: asValue(createFetch({ logger, hosts: [inventoryUrl.host], responseBody: true })),
    inventoryUrl: asValue(inventoryUrl),
    inventory: asClass(InventoryClient).scoped(),
    tokens: asValue(createTokens()),
    // A real one would ask the database.
    emailTaken: asValue((email: string) =>
      Promise.resolve(email.toLowerCase() === 'taken@example.com'),
    ),
  });
}
