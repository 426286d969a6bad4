import { createLogger } from 'koa-lantern/logging';
import { drainTasks } from 'koa-lantern/scope';
import { createGateway } from './gateway.js';
import { createInventory } from './inventory.js';
import { prettyOutput } from './pretty-output.js';
import { serve } from './server.js';
import { createServices } from './services.js';
import { readSettings, SettingError } from './settings.js';

const GRACE_MS = 10_000;

async function main(): Promise<void> {
  const settings = readSettings(process.env, process.stdout.isTTY);
  const logger = createLogger(
    {},
    settings.logFormat === 'pretty' ? await prettyOutput() : undefined,
  );

  const inventoryApp = createInventory(logger.child({ service: 'inventory' }));
  const inventory = await serve(inventoryApp, '127.0.0.1', 0);
  const container = createServices(logger.child({ service: 'gateway' }), inventory.url);
  const gateway = await serve(createGateway(container, settings), settings.host, settings.port);

  async function stop(): Promise<void> {
    await gateway.stop(GRACE_MS);
    await drainTasks(container);
    await inventory.stop(GRACE_MS);
    await container.dispose();
    // No `process.exit()`: the process ends by itself, once the last line is written.
  }

  // Ctrl-C arrives twice under `npm start`, from the terminal and from npm.
  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void (stopping ??= stop()));

  // Standard output holds the log and nothing else.
  const { origin } = gateway.url;
  console.error(`The gateway listens on ${origin}. Try:
  curl ${origin}/echo -H 'content-type: application/json' -d '{"password":"x"}'
  curl ${origin}/stock/DEMO-1`);
}

main().catch((error: NodeJS.ErrnoException) => {
  if (error.syscall === 'listen' || error.syscall === 'getaddrinfo') {
    console.error(`The gateway cannot listen (${error.message}). Set another PORT or HOST.`);
  } else {
    console.error(error instanceof SettingError ? error.message : error);
  }
  process.exit(1);
});
