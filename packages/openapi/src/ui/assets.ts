import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { lanternError } from '@koa-lantern/context/internal';
import { resource, type Resource } from '../resource.js';
import { PAGE_STYLE } from './page.js';
import { START_SCRIPT } from './start-script.js';

export type Assets = ReadonlyMap<string, () => Promise<Resource>>;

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

/** Resolved and never imported: its entry point would run the whole bundle in Node. */
function findSwaggerUi(): string {
  try {
    return dirname(createRequire(import.meta.url).resolve('swagger-ui-dist/package.json'));
  } catch (cause) {
    throw lanternError(
      'LANTERN_MISSING_PEER',
      'openapi: Swagger UI needs swagger-ui-dist. Run "npm install swagger-ui-dist", or serve ' +
        'the document alone with { uiPath: false }.',
      { cause },
    );
  }
}
