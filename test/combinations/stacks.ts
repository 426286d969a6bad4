import fc from 'fast-check';

const OURS = [
  ...['requestContext', 'enrich', 'httpLogger', 'requestScope', 'unitOfWork', 'culture'],
  ...['errorHandler', 'validate', 'tracing', 'contracts', 'idempotency', 'openapi', 'lantern'],
];
const OTHERS = ['bodyParser', 'multer', 'compress', 'router'];

export const PRESET = 'tracing httpLogger errorHandler requestScope enrich culture'.split(' ');

/** The preset does the work of six others, and so must be rare for their order to matter. */
const chosen = fc
  .tuple(fc.subarray(OURS, { minLength: 1 }), fc.boolean())
  .map(([names, keep]) => names.filter((name) => keep || name !== 'lantern' || !names[1]));

const order = chosen
  .chain((ours) => {
    const twice = fc.subarray(ours, { maxLength: Math.min(3, ours.length) });
    return fc.tuple(fc.constant(ours), twice, fc.subarray(OTHERS), fc.boolean());
  })
  .chain(([ours, twice, others, usual]) => {
    const all = [
      ...ours,
      ...twice,
      ...new Set([...others, ...(usual ? ['bodyParser', 'router'] : [])]),
    ];
    return fc.shuffledSubarray(all, { minLength: all.length });
  });

export const stacks = fc.record(
  {
    order,
    /** What follows the router stands on each route too, and not only on the app. */
    onRoutes: fc.boolean(),
    /** A second mount is the same function, and not a new one with the same options. */
    reuses: fc.boolean(),
    /** The callers send request ids, and accept gzip. */
    sendsIds: fc.boolean(),
    gzip: fc.boolean(),
  },
  { noNullPrototype: true },
);
