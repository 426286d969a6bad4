/** Runs in the browser. It is a file of its own, since the page allows no inline script. */
export const START_SCRIPT = `'use strict';
(() => {
  const domNode = document.getElementById('swagger-ui');
  const url = new URL(domNode.dataset.document, location.href).href;
  const absolute = (server) =>
    server.url.startsWith('.')
      ? { ...server, url: new URL(server.url, url).href.replace(/\\/$/, '') }
      : server;

  const lantern = () => ({
    statePlugins: {
      // The list of servers would show "./".
      spec: {
        wrapActions: {
          updateJsonSpec: (update) => (spec) =>
            update(spec.servers ? { ...spec, servers: spec.servers.map(absolute) } : spec),
        },
      },
      // The server judges a body, so that its own errors can be seen.
      oas3: { wrapSelectors: { validateShallowRequired: () => () => [] } },
    },
  });

  SwaggerUIBundle({
    domNode,
    url,
    plugins: [lantern],
    oauth2RedirectUrl: new URL('oauth2-redirect.html', document.currentScript.src).href,
    validatorUrl: null,
    queryConfigEnabled: false,
    deepLinking: true,
    displayRequestDuration: true,
  });
})();
`;
