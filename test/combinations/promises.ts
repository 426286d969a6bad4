import { expect } from 'chai';
import { SECRET } from './app.js';
import { answersErrors, isParsed, wayOf } from './model.js';

const WITHOUT_CONTEXT = ['bodyParser', 'multer', 'compress', 'router', 'openapi'];

const count = ({ events }, name) => events.filter(({ event }) => event === name).length;
const exchangeLines = (lines, { name }) =>
  lines.filter((line) => line.req?.headers['x-visit'] === name);
const ownLines = (lines, { name }) => lines.filter((line) => line.visit === name);

/** Each gets a request, the `outcome` that it must have, and what was observed. */
export const PROMISES = {
  'the handler runs once, and its reply arrives unchanged'({ request, outcome, visit }) {
    expect(count(visit, 'handler'), 'runs').to.equal(outcome.handled ? 1 : 0);
    expect(visit.reply?.status).to.equal(outcome.aborted ? undefined : outcome.status);
    if (!outcome.handled || outcome.aborted || outcome.error || outcome.unopened) return;
    const quantity = isParsed(outcome.met, request) ? Number(/\d/.exec(request.body ?? '2')) : 0;
    const text =
      request.route === 'stream' ? 'one,two' : JSON.stringify({ quantity, token: SECRET });
    expect(visit.reply.text).to.equal(text);
  },

  'a fault is emitted once, and one of order says what to move'({ outcome, visit }) {
    const { status, error, met, advice, aborted, tenantCameLate } = outcome;
    const emitted = visit.emitted.filter(
      ({ code }) => !(aborted && /^ERR_STREAM_|^ECONNRESET/.test(code)),
    );
    const isEmitted = status >= 500 || (error === 'thrown' && !answersErrors(met));
    expect(emitted).to.have.length(isEmitted || tenantCameLate ? 1 : 0);
    if (advice) expect(emitted[0].message).to.match(advice);
    if (tenantCameLate) expect(emitted[0].message).to.match(/Mount idempotency\(\) below/);
  },

  'one request id reaches everything'({ stack, outcome, visit, lines, spans }) {
    const { met } = outcome;
    if ([...met].every((name) => WITHOUT_CONTEXT.includes(name))) return;
    const { headers = {}, text } = visit.reply ?? {};
    const ids = [...visit.events, ...exchangeLines(lines, visit), ...ownLines(lines, visit)].map(
      (each) => each.requestId,
    );
    ids.push(...spans.map((span) => span.attributes.requestId));
    if (met.has('enrich') && visit.reply) ids.push(headers['x-request-id']);
    if (/problem/.test(headers['content-type']) && !outcome.replayed)
      ids.push(JSON.parse(text).requestId);
    for (const id of ids)
      expect(id)
        .to.be.a('string')
        .and.equal(stack.sendsIds ? visit.name : ids[0]);
  },

  'enrich fills the context'({ request, outcome, visit }) {
    if (!outcome.met.has('enrich') || !outcome.handled) return;
    const { clientIp, tenantId, plan, correlationId } = visit.seen.context;
    expect([clientIp, correlationId]).to.eql(['127.0.0.1', visit.traceId]);
    expect([tenantId, plan]).to.eql([request.shop, request.plan && 'paid']);
  },

  'httpLogger writes one true line'({ request, outcome, visit, lines }) {
    const { met, status, aborted, error } = outcome;
    const [line, ...more] = exchangeLines(lines, visit);
    expect(more).to.eql([]);
    if (!met.has('httpLogger')) return expect(line).to.equal(undefined);
    expect(line, 'the line').to.be.an('object');
    expect(line.aborted).to.equal(aborted);
    if (met.has('enrich')) expect(line.clientIp).to.equal('127.0.0.1');
    if (met.has('tracing')) expect(line.trace_id).to.equal(visit.traceId);
    if (isParsed(met, request) && request.route !== 'document') {
      expect(line.req.body).to.contain('quantity').and.contain('[REDACTED]');
    }
    if (aborted) return;
    expect(line.res.statusCode).to.equal(status);
    expect(line.level).to.equal(status >= 500 ? 50 : status >= 400 ? 40 : 30);
    expect('err' in line, 'err').to.equal(error === 'thrown');
    if (status < 300)
      expect(line.res.body).to.equal(visit.reply.text.replace(SECRET, '[REDACTED]'));
  },

  'tracing makes one server span'({ outcome, visit, lines, spans }) {
    expect(spans).to.have.length(outcome.met.has('tracing') ? 1 : 0);
    if (spans.length === 0) return;
    for (const line of ownLines(lines, visit)) expect(line.trace_id).to.equal(visit.traceId);
    if (outcome.aborted) return;
    expect(spans[0].attributes['http.response.status_code']).to.equal(outcome.status);
    expect(spans[0].status?.code === 2, 'failed').to.equal(outcome.status >= 500);
  },

  'the scope is disposed once, after the body, and tasks follow a success'({ outcome, visit }) {
    if (!outcome.met.has('requestScope') || !outcome.handled) return;
    const events = visit.events.map(({ event }) => event).filter((event) => event !== 'task');
    expect(events.indexOf('dispose'), events.join()).to.equal(events.length - 1);
    const failed = outcome.error || (outcome.unopened && outcome.met.has('unitOfWork'));
    expect(count(visit, 'task'), 'tasks').to.equal(failed ? 0 : 1);
  },

  'the unit of work commits a success before the reply, and nothing else'({ outcome, visit }) {
    if (!outcome.met.has('unitOfWork') || !outcome.handled) return;
    const failed = outcome.error || outcome.unopened;
    const events = visit.events
      .map(({ event }) => event)
      .filter((each) => /commit|rollback/i.test(each));
    if (outcome.commitFails) expect(events.filter((each) => each !== 'rollback')).to.eql([]);
    else expect(events).to.eql(failed ? ['rollback'] : ['commit', 'afterCommit']);
  },

  'culture reaches the handler and the reply'({ outcome, visit }) {
    if (!outcome.met.has('culture')) return;
    if (outcome.handled) expect(visit.seen.culture).to.equal('id');
    if (visit.reply === undefined) return;
    expect(visit.reply.headers['content-language']).to.equal('id');
    const vary = visit.reply.headers.vary.toLowerCase().split(/, */);
    expect(vary.filter((name) => name === 'accept-language')).to.have.length(1);
  },

  'an error has the format of errorHandler or contracts'({ outcome, visit }) {
    const { met, error, status } = outcome;
    if (!error || (error !== 'answered' && !answersErrors(met))) return;
    const { headers, text } = visit.reply;
    if (met.has('contracts')) return expect(JSON.parse(text)).to.include({ success: false });
    expect(headers['content-type']).to.equal('application/problem+json');
    expect(JSON.parse(text)).to.include({ status });
  },

  'validate hands on the checked body, or names the field'({ request, outcome, visit }) {
    if (!outcome.met.has('validate')) return;
    if (outcome.handled) expect(visit.seen.valid).to.include({ unit: 'piece', password: SECRET });
    if (request.flaw !== 'invalid' || outcome.status !== 400) return;
    expect(visit.reply.text).to.contain('quantity');
    expect(visit.reply.text.includes('must be at least'), 'English').to.equal(
      !outcome.met.has('culture'),
    );
  },

  'idempotency gives a retry the first reply'({ outcome, visit, firstVisit }) {
    expect(visit.reply?.headers['idempotent-replayed']).to.equal(outcome.replayed && 'true');
    if (!outcome.replayed) return;
    if (firstVisit.reply === undefined) return expect(visit.reply.text).to.contain('"quantity"');
    expect(visit.reply.text).to.equal(firstVisit.reply.text);
    expect(visit.reply.headers['content-type']).to.equal(firstVisit.reply.headers['content-type']);
  },

  'openapi describes what a route meets, and nothing else'({ stack, request, outcome, visit }) {
    if (request.route !== 'document' || outcome.status !== 200) return;
    const way = wayOf(stack, { route: 'ok' });
    const { paths, components } = JSON.parse(visit.reply.text);
    const operation = paths['/ok/{id}'].post;
    expect('requestBody' in operation, 'body').to.equal(way.includes('validate'));
    expect('422' in operation.responses, '422').to.equal(way.includes('idempotency'));
    expect('securitySchemes' in (components ?? {}), 'security').to.equal(way.includes('contracts'));
  },

  'no secret is in an error reply'({ outcome, visit }) {
    // Koa's own handler sends a 4xx's message as it is.
    if (outcome.status >= 400 && answersErrors(outcome.met))
      expect(visit.reply.text).not.to.contain(SECRET);
  },
};
