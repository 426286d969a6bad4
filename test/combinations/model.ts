// What the READMEs say must become of a request, worked out without running any middleware.
// The one excuse is Koa's own: a middleware owes nothing to a request that is answered above it.
import { PRESET } from './stacks.js';

/** The middlewares that the request meets, unless one of them answers it. */
export function wayOf({ order, onRoutes }, { route }) {
  const isRouted = order.includes('router') && !['missing', 'document'].includes(route);
  const names = isRouted && !onRoutes ? order.slice(0, order.indexOf('router') + 1) : order;
  return names.flatMap((name) => (name === 'lantern' ? PRESET : name));
}

export const answersErrors = (met) => met.has('errorHandler') || met.has('contracts');
export const isParsed = (met, { multipart }) => met.has(multipart ? 'multer' : 'bodyParser');

const thrown = (status, advice) => ({ status, error: 'thrown', advice });
const answered = (status, advice) => ({ status, error: 'answered', advice });

/** Each gives the outcome if it ends the request. `met` has the middlewares above it. */
const STOPS = {
  enrich({ shop, plan }, met) {
    if (shop === 'unknown') return thrown(404);
    if (shop === 'down') return thrown(500);
    if (plan && !met.has('requestScope'))
      return thrown(500, /requestScope\(container\) before enrich/);
  },
  bodyParser: ({ flaw }) => flaw === 'malformed' && thrown(400),
  validate(request, met) {
    if (request.route === 'document') return;
    if (isParsed(met, request)) return request.flaw === 'invalid' && answered(400);
    if (request.multipart) return answered(415);
    return thrown(500, /Mount @koa\/bodyparser or koa-body before validate.*"contentTypes"/);
  },
  idempotency({ differs, shop }, met, { first }) {
    if (!first?.kept || met.has('idempotency')) return;
    if (first.tenantCameLate) return answered(409);
    if (shop && met.has('enrich')) return;
    return differs ? answered(422) : { status: first.status, replayed: true };
  },
  openapi({ route }, _met, { order }) {
    if (route !== 'document') return;
    return order.includes('router') ? { status: 200 } : thrown(500, /"routers"/);
  },
};

function handled({ route }, met) {
  if (route === 'missing' || route === 'document') return { status: 404, error: 'unanswered' };
  const outcomes = {
    thrown: thrown(500),
    refused: thrown(409),
    // With nothing to open it, a result is JSON like any other.
    failed: answersErrors(met) ? answered(409) : { status: 200, unopened: true },
    uncommitted: met.has('unitOfWork') ? { ...thrown(500), commitFails: true } : { status: 201 },
    stream: { status: 200 },
    cut: { status: 200, aborted: true },
    left: { status: 201, aborted: true },
    ok: { status: 201 },
  };
  return { ...outcomes[route], handled: true };
}

function isKept({ status, error, unopened, commitFails }, met) {
  if (!met.has('idempotency') || unopened || commitFails || status >= 500) return false;
  return error !== 'thrown' || answersErrors(met);
}

/** `first` is the outcome of the earlier request with the same key. */
export function outcomeOf(stack, request, first) {
  const met = new Set();
  let outcome;
  for (const name of wayOf(stack, request)) {
    outcome = STOPS[name]?.(request, met, { first, order: stack.order });
    met.add(name);
    if (outcome) break;
  }
  outcome ||= handled(request, met);
  const names = [...met];
  const kept = request.key !== undefined && isKept(outcome, met);
  const tenantCameLate =
    kept && Boolean(request.shop) && names.indexOf('enrich') > names.indexOf('idempotency');
  return { ...outcome, met, kept, tenantCameLate };
}
