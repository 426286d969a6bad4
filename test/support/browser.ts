import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser'];
/** Without them, Chromium calls its maker's servers. */
const FLAGS = [
  ...['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking'],
  ...['--disable-component-update', '--disable-sync'],
];

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findChromium() {
  const { CHROMIUM_PATH, PATH = '' } = process.env;
  if (CHROMIUM_PATH) return CHROMIUM_PATH;
  return PATH.split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(isExecutable);
}

export async function launchChromium() {
  const executablePath = findChromium();
  if (executablePath === undefined)
    throw new Error('Put chromium on PATH, or name it in CHROMIUM_PATH.');
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: FLAGS });
}

/**
 * A suite that drives Chromium. Without one it is skipped, unless CI is set: there it fails.
 * `visit(url)` gives a fresh `page`, with the `requests` that it makes and its console's `errors`.
 */
export function inChromium(title, define) {
  describe(title, function () {
    this.timeout(90_000);
    let browser;

    before(async function () {
      if (findChromium() === undefined && !process.env.CI) this.skip();
      browser = await launchChromium();
    });
    afterEach(() => Promise.all(browser?.contexts().map((context) => context.close()) ?? []));
    after(() => browser?.close());

    define(async function visit(url, options) {
      const context = await browser.newContext({
        viewport: { width: 1280, height: 900 },
        ...options,
      });
      const page = await context.newPage();
      const requests = [];
      const errors = [];
      context.on('request', (request) => requests.push(request));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      page.on('pageerror', (error) => errors.push(error.message));
      await page.goto(url);
      return { page, requests, errors };
    });
  });
}

/** The origins that a page has asked over the network. */
export function originsOf(requests) {
  const urls = requests.map((request) => new URL(request.url()));
  const sent = urls.filter(({ protocol }) => !['data:', 'blob:'].includes(protocol));
  return [...new Set(sent.map(({ origin }) => origin))];
}

/** Opens an operation in Swagger UI, ready to be filled in and sent. */
export async function tryOut(page, method, path) {
  const block = page
    .locator(`.opblock-${method.toLowerCase()}`)
    .filter({ has: page.locator(`[data-path="${path}"]`) });
  await block.locator('.opblock-summary-control').click();
  await block.getByRole('button', { name: 'Try it out' }).click();
  return {
    block,
    /** Gives the status and the body as the page shows them. */
    async execute() {
      await block.getByRole('button', { name: 'Execute' }).click();
      const row = block.locator('.live-responses-table tbody tr');
      const status = Number.parseInt(await row.locator('.response-col_status').innerText());
      return { status, text: await row.locator('pre').first().innerText() };
    },
  };
}

/** Gives Swagger UI a bearer token. */
export async function authorise(page, token) {
  await page.locator('.auth-wrapper').getByRole('button', { name: 'Authorize' }).click();
  const form = page.locator('.auth-container').filter({ hasText: /http, Bearer/i });
  await form.locator('input').fill(token);
  await form.locator('button.authorize').click();
  await form.getByRole('button', { name: 'Close' }).click();
}
