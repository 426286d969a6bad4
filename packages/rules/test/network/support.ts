import dgram from 'node:dgram';
import { Resolver } from 'node:dns/promises';
import { once } from 'node:events';

export const dnsError = (code) => Object.assign(new Error(`query ${code}`), { code });

/** A resolver that knows only `records`: by name, a list or a function that gives one. */
export function resolverOf(records = {}) {
  const asked = [];
  const answer = (type) => async (name) => {
    asked.push(`${type} ${name}`);
    const found = records[`${type} ${name}`];
    if (found === undefined) throw dnsError('ENOTFOUND');
    return typeof found === 'function' ? found() : found;
  };
  return { asked, resolve4: answer('A'), resolve6: answer('AAAA'), resolvePtr: answer('PTR') };
}

/**
 * Calls `use` with Node's own resolver, pointed at a name server on loopback. `reply` gets a
 * query's type and gives `{ rcode, data }`, where `data` is the bytes of the one record.
 */
export async function withNameServer(reply, use) {
  const socket = dgram.createSocket('udp4');
  socket.on('message', (query, peer) => {
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    const { rcode = 0, data } = reply(question.readUInt16BE(question.length - 4));
    const header = [query[0], query[1], 0x81, 0x80 | rcode, 0, 1, 0, data ? 1 : 0, 0, 0, 0, 0];
    const nameTypeAndClass = [0xc0, 12, ...question.subarray(-4)];
    const record = data ? [...nameTypeAndClass, 0, 0, 0, 0, 0, data.length, ...data] : [];
    socket.send(Buffer.from([...header, ...question, ...record]), peer.port, peer.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const resolver = new Resolver({ tries: 1 });
  resolver.setServers([`127.0.0.1:${socket.address().port}`]);
  try {
    return await use(resolver);
  } finally {
    socket.close();
  }
}

export const never = () => new Promise(() => {});

export const faultOf = (promise) =>
  promise.then(
    (result) => Promise.reject(new Error(`Expected a fault, but got ${JSON.stringify(result)}`)),
    (error) => error,
  );
