// Sends one request in its kind's manner.
import http from 'node:http';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { headersOf } from './identity.js';

const SILENCE_MS = 60_000;

/** Gives what was `sent`, and what came of `status`, `headers`, `body` and `error`. Never rejects. */
export function send(request, { port, agent, tokens }) {
  const { kind, roll, url } = request;
  const body = kind.body?.(request, roll);
  const headers = { ...headersOf(request, tokens), ...body?.headers };
  if (body && !headers['transfer-encoding']) headers['content-length'] = body.bytes.length;
  if (kind.idempotent) headers['x-idempotency-key'] = request.mark;
  if (kind.manner === 'leave in the head') return leaveInHead(request, headers, port);

  return new Promise((resolve) => {
    const outcome = { sent: body?.bytes };
    const { method } = kind;
    const req = http.request({ host: '127.0.0.1', port, agent, method, path: url, headers });
    const fail = (error) => void (outcome.error ??= error);
    // A client leaves with a FIN or with a reset.
    const resets = roll(2) === 0;
    const leave = () => {
      if (req.destroyed) return;
      if (resets && req.socket?.readyState === 'open') req.socket.resetAndDestroy();
      req.destroy();
    };

    let reading;
    req.setTimeout(SILENCE_MS, () => {
      outcome.hung = true;
      req.destroy();
    });
    req.on('error', fail);
    req.on('response', (res) => {
      Object.assign(outcome, { status: res.statusCode, headers: res.headers });
      reading = read(res, kind.manner, leave).then((bytes) => (outcome.body = bytes), fail);
    });
    req.on('close', async () => {
      await reading;
      resolve(outcome);
    });
    void write(req, body?.bytes, request, leave);
  });
}

async function write(req, bytes, { kind, roll }, leave) {
  const leaveSoon = () => (roll(3) === 0 ? leave() : setTimeout(leave, roll(20)));
  if (kind.manner === 'leave in the upload') {
    req.write(bytes.subarray(0, 1 + roll(bytes.length - 1)), leaveSoon);
  } else if (kind.manner === 'leave before the reply') {
    req.end(bytes, leaveSoon);
  } else if (kind.manner === 'dribble') {
    for (let at = 0; at < bytes.length && !req.destroyed; await sleep(10)) {
      req.write(bytes.subarray(at, (at += 1 + roll(Math.ceil(bytes.length / 4)))));
    }
    req.end();
  } else {
    req.end(bytes);
  }
}

async function read(res, manner, leave) {
  const chunks = [];
  for await (const chunk of res) {
    chunks.push(chunk);
    if (manner === 'leave in the reply') leave();
    if (manner === 'sip' && chunks.length <= 10) await sleep(30);
  }
  return Buffer.concat(chunks);
}

/** The blank line never comes, so Node does not hand this one to the app. */
function leaveInHead({ kind, url }, headers, port) {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return new Promise((resolve) => {
    const socket = net.connect(port, '127.0.0.1');
    socket.on('error', () => socket.destroy()).on('close', () => resolve({}));
    socket.write(`${kind.method} ${url} HTTP/1.1\r\n${lines.join('')}`, () => socket.destroy());
  });
}
