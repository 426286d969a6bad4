// Writes small databases after the MaxMind DB File Format Specification, version 2.0.
import ipaddr from 'ipaddr.js';

const [STRING, UINT16, UINT32, MAP, UINT64, ARRAY] = [2, 5, 6, 7, 9, 11];
const SEPARATOR = Buffer.alloc(16);
const METADATA_MARKER = Buffer.from('\xab\xcd\xefMaxMind.com', 'latin1');

/** Good for sizes below 285. */
function field(type, size, ...payload) {
  const control = [((type > 7 ? 0 : type) << 5) | Math.min(size, 29)];
  if (type > 7) control.push(type - 7);
  if (size >= 29) control.push(size - 29);
  return Buffer.concat([Buffer.from(control), ...payload]);
}

function bigEndian(number, length) {
  const bytes = Buffer.alloc(length);
  bytes.writeUIntBE(number, 0, length);
  return bytes;
}

const unsigned = (type, number, length) => field(type, length, bigEndian(number, length));

function encode(value) {
  if (Buffer.isBuffer(value)) return value;
  if (typeof value === 'number') return unsigned(UINT32, value, 4);
  if (typeof value === 'string') return field(STRING, Buffer.byteLength(value), Buffer.from(value));
  if (Array.isArray(value)) return field(ARRAY, value.length, ...value.map(encode));
  const entries = Object.entries(value);
  return field(MAP, entries.length, ...entries.flat().map(encode));
}

function bitsOf(cidr, ipVersion) {
  const [address, prefix] = ipaddr.parseCIDR(cidr);
  const bits = address.toByteArray().map((byte) => byte.toString(2).padStart(8, '0'));
  const padding = ipVersion === 6 && address.kind() === 'ipv4' ? 96 : 0;
  return [...('0'.repeat(padding) + bits.join('').slice(0, prefix))].map(Number);
}

/** `records` maps CIDRs, which must not overlap, to their data. */
export function writeDatabase(records, ipVersion = 6) {
  const nodes = [[]];
  let data = Buffer.alloc(0);
  for (const [cidr, record] of Object.entries(records)) {
    const bits = bitsOf(cidr, ipVersion);
    let node = nodes[0];
    for (const bit of bits.slice(0, -1)) {
      node[bit] ??= { node: nodes.push([]) - 1 };
      node = nodes[node[bit].node];
    }
    node[bits.at(-1)] = { offset: data.length };
    data = Buffer.concat([data, encode(record)]);
  }
  const pointer = (to) =>
    to ? (to.node ?? nodes.length + SEPARATOR.length + to.offset) : nodes.length;
  const tree = nodes.flatMap(([left, right]) =>
    [left, right].map((to) => bigEndian(pointer(to), 3)),
  );
  const metadata = encode({
    node_count: nodes.length,
    record_size: unsigned(UINT16, 24, 2),
    ip_version: unsigned(UINT16, ipVersion, 2),
    database_type: 'Test',
    languages: ['en'],
    binary_format_major_version: unsigned(UINT16, 2, 2),
    binary_format_minor_version: unsigned(UINT16, 0, 2),
    build_epoch: unsigned(UINT64, 1, 4),
    description: { en: 'Invented data' },
  });
  return Buffer.concat([...tree, SEPARATOR, data, METADATA_MARKER, metadata]);
}
