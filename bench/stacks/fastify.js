import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { asValue } from 'awilix';
import Fastify, { LogController } from 'fastify';
import { createServices, maskedJson, ORDER_SCHEMA } from './shared.js';

export async function createServer(destination) {
  const storage = new AsyncLocalStorage();
  const container = createServices();
  const app = Fastify({
    logger: { stream: destination, mixin: () => ({ requestId: storage.getStore()?.requestId }) },
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: (req) => req.headers['x-request-id'] ?? randomUUID(),
  });
  app.decorateRequest('scope', null).decorateRequest('replied', null);

  app.addHook('onRequest', (request, _reply, done) => {
    const requestContext = { requestId: request.id };
    request.scope = container.createScope().register({ requestContext: asValue(requestContext) });
    storage.run(requestContext, done);
  });
  app.addHook('onResponse', (request, reply, done) => {
    const { method, url, headers } = request;
    const fields = {
      request: { method, url, headers },
      response: { statusCode: reply.statusCode, headers: reply.getHeaders() },
      requestBody: maskedJson(request.body),
      responseBody: maskedJson(request.replied),
      responseTime: reply.elapsedTime,
    };
    request.log.info(fields, 'request completed');
    done();
  });

  function begin(request) {
    request.log.info({ step: 'lookup' }, 'handling');
    return request.scope.resolve('catalogue');
  }
  app.get('/items/:id', (request, reply) => {
    reply.send((request.replied = begin(request).find(request.params.id)));
  });
  app.post('/echo', { schema: { body: ORDER_SCHEMA } }, (request, reply) => {
    begin(request);
    reply.send((request.replied = request.body));
  });
  await app.ready();
  return app.server;
}
