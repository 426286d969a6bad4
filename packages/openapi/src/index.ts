export { describeRoute, type DescribeRouteOptions } from './describe-route.js';
export { createOpenApiDocument, type OpenApiDocument } from './document/document.js';
export { openapi } from './openapi.js';
export type { OpenApiDocumentOptions, OpenApiOptions } from './options.js';
