import http from 'node:http';
import { listen } from '../../../../test/support/http.js';
import { execute, newFolder } from '../logs.js';

/** A loopback server, and `run`, which gives what a shell command has sent to it. */
export async function startReceiver() {
  const received = [];
  const server = http.createServer(async (req, res) => {
    const body = Buffer.concat(await req.toArray());
    const { method, url, headers } = req;
    received.push({ method, url, headers: { ...headers }, body });
    res.setHeader('content-length', 0).end();
  });
  const { url, port } = await listen(server);
  const cwd = newFolder();

  async function run(shell, command) {
    const { code, stderr } = await execute(shell, [], { input: command, cwd, env: { HOME: cwd } });
    if (code !== 0 || received.length !== 1) throw new Error(`${command}\nfailed: ${stderr}`);
    return received.pop();
  }
  return { url, host: `127.0.0.1:${port}`, cwd, received, run };
}
