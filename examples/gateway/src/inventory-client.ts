import type { Logger } from 'pino';
import type { Stock } from './inventory.js';

interface Needs {
  logger: Logger;
  fetch: typeof fetch;
  inventoryUrl: URL;
}

const INVENTORY_TIMEOUT_MS = 5000;

/** It knows nothing of Koa or of ids, and still its lines and its calls carry them. */
export class InventoryClient {
  readonly #logger: Logger;
  readonly #fetch: typeof fetch;
  readonly #url: URL;

  constructor({ logger, fetch, inventoryUrl }: Needs) {
    this.#logger = logger;
    this.#fetch = fetch;
    this.#url = inventoryUrl;
  }

  async find(sku: string): Promise<Stock | undefined> {
    this.#logger.info({ sku }, 'asking the inventory');
    const response = await this.#fetch(new URL(`/stock/${encodeURIComponent(sku)}`, this.#url), {
      signal: AbortSignal.timeout(INVENTORY_TIMEOUT_MS),
    }).catch((cause: Error) => {
      const status = cause.name === 'TimeoutError' ? 504 : 502;
      throw Object.assign(new Error('The inventory did not answer.', { cause }), { status });
    });
    if (response.ok) return (await response.json()) as Stock;
    await response.body?.cancel();
    if (response.status === 404) return undefined;
    throw new Error(`The inventory answered ${response.status}.`);
  }
}
