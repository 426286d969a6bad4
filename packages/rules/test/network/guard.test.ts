// Pure functions only: nothing here opens a connection.
import { expect } from 'chai';
import { mayConnect } from '../../dist/network/accessible.js';
import { readAddress } from '../../dist/network/address.js';

const permits = (addresses, allow = []) => mayConnect(addresses.map(readAddress), { allow });

const NON_PUBLIC_V4 = [
  ...['0.0.0.0', '0.255.255.255', '10.0.0.0', '10.255.255.255', '100.64.0.0', '100.127.255.255'],
  ...['127.0.0.1', '127.255.255.255', '169.254.0.0', '169.254.255.255', '172.16.0.0'],
  ...['172.31.255.255', '192.0.0.1', '192.0.2.1', '192.88.99.1', '192.168.0.1', '198.18.0.0'],
  ...['198.19.255.255', '198.51.100.1', '203.0.113.1', '224.0.0.1', '240.0.0.1', '255.255.255.255'],
];
const NON_PUBLIC_V6 = [
  ...['::', '::1', '100::1', '100:0:0:1::1', '1fff::1', '2001:2::1', '2001:db8::1', '3fff::1'],
  ...['4000::1', '5f00::1', 'fc00::1', 'fdff::1', 'fe80::1', 'fec0::1', 'ff02::1'],
];
const PUBLIC = [
  ...['1.0.0.0', '9.255.255.255', '11.0.0.0', '100.63.255.255', '100.128.0.0', '169.255.0.0'],
  ...['172.32.0.0', '198.20.0.0', '223.255.255.255', '2001:200::1', '2600::1', '::ffff:11.0.0.0'],
  ...['64:ff9b::11.0.0.0', '2600::200:5efe:11.0.0.0'],
];

describe('the guard of url.accessible', () => {
  it('permits public addresses', () => {
    expect(PUBLIC.filter((address) => !permits([address]))).to.eql([]);
  });

  it('refuses every other kind', () => {
    expect([...NON_PUBLIC_V4, ...NON_PUBLIC_V6].filter((address) => permits([address]))).to.eql([]);
  });

  it('refuses non-public IPv4 inside IPv6', () => {
    const prefixes = ['::', '::ffff:', '::ffff:0:', '64:ff9b::', '2600::5efe:', '2600::200:5efe:'];
    const addresses = prefixes.flatMap((prefix) => NON_PUBLIC_V4.map((v4) => prefix + v4));
    expect(addresses.filter((address) => permits([address]))).to.eql([]);
  });

  it('refuses 6to4, Teredo and local NAT64, whatever they carry', () => {
    const addresses = ['2002:7f00:1::', '2002:b00:1::', '2001:0:b00:1::1', '64:ff9b:1::11.0.0.0'];
    expect(addresses.filter((address) => permits([address]))).to.eql([]);
  });

  it('refuses a host with one forbidden address, or with none at all', () => {
    expect(permits(['11.0.0.0', '2600::1'])).to.equal(true);
    expect(permits(['11.0.0.0', 'fd00::1'])).to.equal(false);
    expect(permits([])).to.equal(false);
  });

  it('permits what the app lists, and nothing beside it', () => {
    const allow = ['10.1.0.0/16', 'fd00::1'];
    expect(permits(['10.1.2.3', '::ffff:10.1.2.3', 'fd00::1', '11.0.0.0'], allow)).to.equal(true);
    const others = ['10.2.0.0', 'fd00::2', '::10.1.2.3', '127.0.0.1'];
    expect(others.filter((address) => permits([address], allow))).to.eql([]);
  });
});
