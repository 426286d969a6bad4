import { loadConfig, prepareLantern, shutdown } from 'koa-lantern';
import { prettyDestination } from 'koa-lantern/cli';
import { startTelemetry } from 'koa-lantern/otel';
import { createGateway } from './gateway.js';
import { createInventory } from './inventory.js';
import { serve } from './server.js';
import { createServices } from './services.js';
import { readSettings, SettingError } from './settings.js';

async function main(): Promise<void> {
  const settings = readSettings(process.env, process.stdout.isTTY);
  const config = loadConfig({ directory: settings.configDirectory });
  const format = settings.logFormat;
  const destination = format === 'pretty' ? prettyDestination({ bodies: true }) : undefined;
  if (format !== 'pretty' && format !== 'json' && config.logger !== false) {
    config.logger = { ...(config.logger as object), format };
  }
  const shared = prepareLantern({ ...config, destination });
  const { logger, redactor, telemetry } = shared;
  // A service of its own to the collector, although it shares this process.
  const inventoryTelemetry =
    telemetry &&
    startTelemetry({ ...(config.telemetry as object), serviceName: 'inventory', redactor });

  const inventoryApp = createInventory({
    logger: logger.child({ service: 'inventory' }),
    telemetry: inventoryTelemetry,
  });
  const inventory = await serve(inventoryApp, '127.0.0.1', 0);
  const container = await createServices(logger.child({ service: 'gateway' }), inventory.url);
  const app = createGateway(container, settings, shared);
  const gateway = await serve(app, settings.host, settings.port);
  const { jobs, database } = container.cradle;
  jobs.start();

  const stopped = shutdown({
    signals: ['SIGINT', 'SIGTERM'],
    server: gateway.server,
    container,
    jobs,
    database,
    telemetry,
    logger: container.cradle.logger,
  });

  // Standard output holds the log and nothing else.
  const { origin } = gateway.url;
  console.error(`The gateway listens on ${origin}. Try:
  curl ${origin}/echo -H 'content-type: application/json' -d '{"password":"x"}'
  curl ${origin}/stock/DEMO-1
  ${origin}/docs in a browser
To see its traffic in a browser, start it as: npm start --silent | npx lantern ui`);

  // The inventory stops last, because the gateway's requests and jobs call it.
  await stopped;
  await shutdown({ server: inventory.server, telemetry: inventoryTelemetry, timeoutMs: 5000 });
}

main().catch((error: NodeJS.ErrnoException) => {
  if (error.syscall === 'listen' || error.syscall === 'getaddrinfo') {
    console.error(`The gateway cannot listen (${error.message}). Set another PORT or HOST.`);
  } else if (error.syscall === 'connect' || 'severity' in error) {
    console.error(`The database refuses (${error.message}). Check DATABASE_URL.`);
  } else {
    const isSetting = error instanceof SettingError || error.code?.startsWith('LANTERN_');
    console.error(isSetting ? error.message : error);
  }
  process.exit(1);
});
