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
      // The padlock of an optional login would be closed before anyone has logged in.
      auth: {
        wrapSelectors: {
          isAuthorized: (isAuthorized) => (_state, security) =>
            isAuthorized(security?.filter(({ size }) => size > 0)),
        },
      },
    },
    wrapComponents: {
      // Each route that merely takes credentials would have a padlock.
      OperationSummary: (Summary, { React, specSelectors }) => (props) => {
        const isOpen = specSelectors.specJson().getIn(props.specPath)?.get('x-padlock') === false;
        const given = props.operationProps;
        const operationProps = isOpen ? given.delete('security') : given;
        return React.createElement(Summary, { ...props, operationProps });
      },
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
    defaultModelsExpandDepth: 0,
    displayRequestDuration: true,
  });
})();
`;
