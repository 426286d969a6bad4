// Makes docs/ui.png of the gateway's own log: `npm run screenshot`. It needs Chromium.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchChromium } from '../test/support/browser.ts';
import { freePort } from '../test/support/ports.js';
import { sendSampleTraffic } from './sample-traffic.js';

const DATA_DIR = mkdtempSync(join(tmpdir(), 'lantern-screenshot-'));
const env = { PORT: '0', DATA_DIR, UPSTREAM_URL: `http://127.0.0.1:${await freePort()}` };
const gateway = spawn(process.execPath, ['examples/gateway/dist/main.js'], { env });
const ui = spawn(process.execPath, ['bin/lantern.js', 'ui'], {
  stdio: [gateway.stdout, 'pipe', 'inherit'],
});
const addressIn = async (stream) => /http:\S+[\d/]/.exec((await once(stream, 'data'))[0])[0];
let browser;
try {
  const [origin, url] = await Promise.all([gateway.stderr, ui.stdout].map(addressIn));
  await sendSampleTraffic(origin, 120, 120);
  browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1360, height: 720 } });
  await page.goto(url);
  await page.getByRole('link', { name: 'POST /echo' }).first().click();
  await page.getByText('Request body').waitFor();
  await page.screenshot({ path: 'docs/ui.png' });
} finally {
  await browser?.close();
  await Promise.all([gateway, ui].map((child) => (child.kill(), once(child, 'exit'))));
  rmSync(DATA_DIR, { recursive: true });
}
