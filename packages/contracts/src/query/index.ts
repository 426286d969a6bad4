export type { Query, QueryExpression, QueryFilter, QueryInclude } from './query.js';
export { querySchema } from './schema.js';
