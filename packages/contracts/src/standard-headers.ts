import type { Description } from '@koa-lantern/shared';

const header = (description: string): { description: string; schema: object } => ({
  description,
  schema: { type: 'string' },
});

export const STANDARD_HEADERS: Description['headers'] = {
  'Accept-Language': header('The language of the messages, such as `en` or `id`.'),
  'X-Timezone': header('An IANA time zone, such as `Asia/Jakarta`.'),
  'X-Tenant-Id': header('The tenant that the caller claims to act for.'),
  'X-Client-Id': header('The name of the calling program.'),
  'X-Client-Version': header('The version of the calling program.'),
  'X-Correlation-Id': header('Ties this request to others of the same piece of work.'),
  'X-Request-Id': header('Names this request. Without it, the server makes one.'),
};

export const SECURITY_SCHEMES: Description['securitySchemes'] = {
  Bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
  RoleCode: {
    type: 'apiKey',
    in: 'header',
    name: 'X-Role-Code',
    description: 'The role that the caller claims to act in.',
  },
};
