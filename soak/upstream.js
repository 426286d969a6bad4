// What `/proxy/*` leads to: it echoes, floods, or fails, by the first segment of the path.
import { bodyOf, listen } from './loopback.js';

/** More than the sockets between it and a slow reader hold. */
const FLOOD = Buffer.alloc(8 * 1024 * 1024, 'flood\n');

export function startUpstream(onCall) {
  return listen(async (req, res) => {
    const body = await bodyOf(req);
    onCall({ url: req.url, headers: req.headers, body });
    if (body === undefined) return;
    const [, action, mark] = req.url.split(/[/?]/);
    res.setHeader('content-type', req.headers['content-type'] ?? 'text/plain');
    if (action === 'echo') res.end(body);
    else if (action === 'flood') res.write(`${mark}\n`, () => res.end(FLOOD));
    else if (action === 'break') res.write(`${mark}\n`, () => res.socket?.end());
    else res.destroy();
  });
}
