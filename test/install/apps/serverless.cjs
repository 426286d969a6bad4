const Koa = require('koa');
const { lantern } = require('koa-lantern');
const serverless = require('serverless-http');
const { handler, REQUEST } = require('./sign-in.cjs');

const app = new Koa().use(lantern({ logging: { requestBody: true, responseBody: true } }));
const { method: httpMethod, headers, body } = REQUEST;
const event = { httpMethod, path: '/login', headers, body, requestContext: { identity: {} } };
// As the platform freezes it, with no chance to write anything more.
serverless(app.use(handler))(event, {}).then(() => process.kill(process.pid, 'SIGKILL'));
