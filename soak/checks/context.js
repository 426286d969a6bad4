// Whatever a request causes must agree with that request. Each function gives a list of faults.
import { numbersIn, traceIdOf, userOf, usersIn } from '../identity.js';

function differences(actual, expected) {
  return Object.entries(expected)
    .filter(([name, value]) => actual[name] !== value)
    .map(([name, value]) => `${name} is ${actual[name]}, not ${value}`);
}

/** The marks and users of other requests, wherever they stand in `text`. */
export function strangersIn(text, n) {
  const requests = numbersIn(text).filter((other) => other !== n);
  const users = usersIn(text).filter((user) => user !== userOf(n));
  return [...requests.map((other) => `request ${other}`), ...users].map((who) => `names ${who}`);
}

export function lineFaults(line, request) {
  const { n, kind, requestId, correlationId, user, culture, mark, url, secret } = request;
  const expected = { correlationId };
  // A job begins a trace of its own.
  if (!line.jobId) expected.trace_id = traceIdOf(n);
  if (line.service === 'inventory') {
    return differences(line, { ...expected, userId: undefined, culture: undefined });
  }

  const isProxied = kind.path.startsWith('/proxy');
  const isExchange = line.req !== undefined && line.direction === undefined;
  Object.assign(expected, { requestId, culture: isProxied ? undefined : culture });
  // The proxy stands above authentication, and a client can leave before its token is verified.
  const leftEarly = isExchange && line.aborted && line.userId === undefined;
  expected.userId = isProxied || leftEarly ? undefined : user;
  const faults = differences(line, expected);
  if (!isExchange) return faults;

  const masked = url.replace(secret, '[REDACTED]');
  faults.push(...differences(line.req, { method: kind.method, url: masked }));
  if (kind.body && kind.status < 300 && !line.aborted && !kind.leaves) {
    if (!line.req.body?.includes(mark)) faults.push('req.body is not its own');
  }
  return faults;
}

export function replyFaults({ status, headers, body, sent }, request) {
  const { n, kind, requestId, correlationId, culture, user, timeZone } = request;
  const text = body?.toString('latin1') ?? '';
  const faults = strangersIn(JSON.stringify(headers) + text, n);
  if (!kind.logged) return faults;

  faults.push(
    ...differences(headers, {
      'x-request-id': requestId,
      'x-correlation-id': correlationId,
      'content-language': kind.path.startsWith('/proxy') ? undefined : culture,
    }),
  );
  if (text === '') return faults;
  if (status === 200 && kind.path.includes('/echo')) {
    return body.equals(sent) ? faults : [...faults, 'the echo differs from what was sent'];
  }
  if (!headers['content-type']?.includes('json')) return faults;

  const json = JSON.parse(body);
  if (json.info) {
    const ids = { request_id: requestId, correlation_id: correlationId };
    const who = { executed_by: user ?? null, language: culture, timezone: timeZone };
    faults.push(...differences(json.info, { ...ids, ...who }));
  } else if (status >= 400) {
    faults.push(...differences(json, { requestId }));
  } else if (kind.path === '/info') {
    const actual = { ...json, user: json.user?.id, userAgent: json.clientInfo?.userAgent };
    const { userAgent } = request;
    const expected = { requestId, correlationId, culture, timeZone, user, userAgent };
    faults.push(...differences(actual, expected));
  }
  return faults;
}

/** A call that the proxy made. */
export function callFaults({ headers }, { n, requestId, correlationId }) {
  return differences(
    { ...headers, trace: headers.traceparent?.split('-')[1] },
    { 'x-request-id': requestId, 'x-correlation-id': correlationId, trace: traceIdOf(n) },
  );
}

/** A stored job, with the `email` of its order. */
export function jobFaults(row, { mark, correlationId, user }) {
  const email = `${mark}@example.com`;
  return differences(row, { correlation_id: correlationId, user_id: user ?? null, email });
}
