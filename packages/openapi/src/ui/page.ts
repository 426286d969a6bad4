import type { OpenApiOptions } from '../options.js';

export interface PageLinks {
  /** Ends in a slash. */
  assets: string;
  document: string;
}

/** At Swagger UI's own sizes, header names break and an envelope's errors are out of sight. */
export const PAGE_STYLE = `body { margin: 0; background: #fafafa; }
.swagger-ui .parameter__name { white-space: nowrap; }
.swagger-ui .live-responses-table .highlight-code > .microlight { max-height: 80em; }
`;

export function pageOf(title: string, { assets, document }: PageLinks): string {
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`)}</title>
    <link rel="icon" href="${assets}favicon-32x32.png">
    <link rel="stylesheet" href="${assets}swagger-ui.css">
    <link rel="stylesheet" href="${assets}page.css">
  </head>
  <body>
    <div id="swagger-ui" data-document="${document}"></div>
    <script src="${assets}swagger-ui-bundle.js"></script>
    <script src="${assets}start.js"></script>
  </body>
</html>
`;
}

/**
 * The page may call its own origin, and those that the options name for calls and tokens. A server
 * whose host is a variable has no origin to name.
 */
export function policyOf({ servers = [], securitySchemes = {} }: OpenApiOptions): string {
  const urls = [
    ...servers.map(({ url }) => url),
    ...Object.values(securitySchemes).flatMap(urlsOf),
  ];
  const origins = urls
    .map((url) => (URL.canParse(url) ? new URL(url).origin : ''))
    .filter((origin) => /^https?:\/\/[\w.:[\]-]+$/.test(origin));
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    // Swagger UI's icons are data URLs, and it shows an image in a reply as a blob.
    "img-src 'self' data: blob:",
    ['connect-src', "'self'", ...new Set(origins)].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

interface Scheme {
  openIdConnectUrl?: string;
  flows?: Record<string, { tokenUrl?: string }>;
}

function urlsOf({ openIdConnectUrl, flows = {} }: Scheme): string[] {
  const urls = [openIdConnectUrl, ...Object.values(flows).map(({ tokenUrl }) => tokenUrl)];
  return urls.filter((url) => url !== undefined);
}
