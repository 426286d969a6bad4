import type { OpenApiOptions } from 'koa-lantern/openapi';

export const TAGS = {
  logging: 'Logging',
  login: 'Login',
  validation: 'Validation',
  orders: 'Orders',
  products: 'Products',
};

const INTRODUCTION = `
This sample shop shows what the koa-lantern middlewares do. Open a route, press **Try it out** and
then **Execute**, and watch the gateway's log in your terminal.

Start with \`POST /echo\`: the log has both bodies, with the password masked. To find a request in
the log, search for the \`x-request-id\` header of its reply.

No route requires a login. The gateway also forwards \`/proxy/*\` to another API, which this page
does not list.
`;

/** The head of the page at `/docs`. Each route describes itself. */
export const DOCS: OpenApiOptions = {
  title: 'koa-lantern gateway',
  version: '1.0.0',
  // Swagger UI would keep the line breaks.
  description: INTRODUCTION.trim().replace(/(?<=.)\n(?=.)/g, ' '),
  tags: [
    { name: TAGS.logging, description: 'Masked bodies, and one id across two services' },
    { name: TAGS.login, description: 'A token puts the user into the request context' },
    { name: TAGS.validation, description: 'Field errors for JSON bodies and uploads' },
    { name: TAGS.orders, description: 'A transaction and a background job' },
    { name: TAGS.products, description: 'CRUD and queries, with one envelope for all replies' },
  ],
  securitySchemes: {
    Bearer: {
      type: 'http',
      scheme: 'bearer',
      bearerFormat: 'JWT',
      description: 'The token from `POST /login`.',
    },
  },
};
