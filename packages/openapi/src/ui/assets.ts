import { readFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { loadPeer } from '@koa-lantern/shared';
import { resource, type Resource } from '../resource.js';
import locateSwaggerUi from './locate.cjs';
import { PAGE_STYLE } from './page.js';
import { START_SCRIPT } from './start-script.js';

export type Assets = ReadonlyMap<string, () => Promise<Resource>>;

const SWAGGER_UI = { name: 'swagger-ui-dist', range: '>=5.30.0 <6.0.0' };

const FILES = [
  ...['swagger-ui-bundle.js', 'swagger-ui.css', 'favicon-32x32.png'],
  ...['oauth2-redirect.html', 'oauth2-redirect.js'],
];

/** The files beside the page, by name. Each is read on first use. */
export function findAssets(): Assets {
  const folder = findSwaggerUi();
  const assets = new Map([
    ['start.js', () => Promise.resolve(resource('.js', START_SCRIPT))],
    ['page.css', () => Promise.resolve(resource('.css', PAGE_STYLE))],
  ]);
  for (const name of FILES) {
    let loaded: Resource | undefined;
    assets.set(
      name,
      async () => (loaded ??= resource(extname(name), await readFile(join(folder, name)))),
    );
  }
  return assets;
}

function findSwaggerUi(): string {
  const owner = 'openapi: Swagger UI, which { uiPath: false } turns off,';
  return dirname(loadPeer(owner, SWAGGER_UI, locateSwaggerUi));
}
