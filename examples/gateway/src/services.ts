import { asClass, asValue, createContainer, type AwilixContainer } from 'awilix';
import type { IdempotencyStore } from 'koa-lantern/contracts';
import { createJobs, type Jobs } from 'koa-lantern/jobs';
import { createFetch } from 'koa-lantern/logging';
import { createSqlIdempotencyStore, openDatabase, type Database } from 'koa-lantern/sql';
import type { Logger } from 'pino';
import { InventoryClient } from './inventory-client.js';
import { confirmOrder } from './confirm-order.js';
import { MIGRATIONS, type Tables } from './tables.js';
import { createTokens, type Tokens } from './tokens.js';

export interface Services {
  logger: Logger;
  fetch: typeof fetch;
  inventoryUrl: URL;
  inventory: InventoryClient;
  tokens: Tokens;
  emailTaken: (email: string) => Promise<boolean>;
  database: Database<Tables>;
  idempotencyKeys: IdempotencyStore;
  jobs: Jobs<{ confirmOrder: typeof confirmOrder }>;
}

declare module 'koa-lantern/scope' {
  interface ScopeCradle {
    inventory: InventoryClient;
  }
}

export async function createServices(
  logger: Logger,
  inventoryUrl: URL,
): Promise<AwilixContainer<Services>> {
  const container = createContainer<Services>({ strict: true });
  // It reads DATABASE_URL and DATA_DIR.
  const database = await openDatabase<Tables>();
  await database.migrate('gateway', MIGRATIONS);
  return container.register({
    database: asValue(database),
    idempotencyKeys: asValue(await createSqlIdempotencyStore(database)),
    jobs: asValue(await createJobs({ database, container, logger, handlers: { confirmOrder } })),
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
