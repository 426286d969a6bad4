import { expect } from 'chai';
import { checkRule, checkRuleSync } from '../../dist/index.js';
import { dnsError, faultOf, never, resolverOf, withNameServer } from '../network/support.js';
import { describeRule } from '../support.js';

const NO_ADDRESSES = [
  ...['', 'host', '010.0.0.1', '0x7f.0.0.1', '127.1', '2130706433', '1.2.3.4.5', '256.0.0.1'],
  ...[
    '10.0.0.1\n',
    ' 10.0.0.1',
    '１0.0.0.1',
    '10.0.0.1:80',
    '10.0.0.1/32',
    '[::1]',
    'fe80::1%eth0',
  ],
  ...['1::2::3', ':::', '::00001', '::ffff:010.0.0.1', '::ffff:0x7f.0.0.1', '1:'.repeat(500_000)],
  ...[167772161, true, ['10.0.0.1'], {}],
];
const BAD_RANGES = ['10.0.0.0/33', '10/8', '10.0.0.9-10.0.0.1', '10.0.0.1-::1', '::1-::2-::3', 1];
const BAD_LISTS = [true, [], '', '10.0.0.0/8', '10.0.0.1', ...BAD_RANGES.map((each) => [each])];

describeRule('VAL-IPA-023', 'ip.any', {
  passes: ['::1', '::', '0.0.0.0', '2001:DB8::1', '1:2:3:4:5:6:7::', '::2:3:4:5:6:7:8', null],
  fails: NO_ADDRESSES,
});
describeRule('VAL-IPA-003', 'ip.v4', {
  passes: [
    '192.0.2.1',
    '::ffff:192.0.2.1',
    '::FFFF:c000:201',
    '0000:0000:0000:0000:0000:ffff:255.255.255.255',
  ],
  fails: ['::1', '::192.0.2.1', ...NO_ADDRESSES],
});
describeRule('VAL-IPA-004', 'ip.v6', {
  passes: ['::1', '::192.0.2.1', '64:ff9b::192.0.2.1'],
  fails: ['192.0.2.1', '::ffff:192.0.2.1', ...NO_ADDRESSES],
});
describeRule('VAL-IPA-001', 'ip.private', {
  passes: ['10.1.2.3', '172.16.0.0', '172.31.255.255', '192.168.0.1', 'fd00::1', '::ffff:10.1.2.3'],
  fails: ['8.8.8.8', '172.15.255.255', '172.32.0.0', '127.0.0.1', '100.64.0.1', 'fe80::1'],
});
describeRule('VAL-IPA-002', 'ip.public', {
  passes: ['8.8.8.8', '::ffff:8.8.8.8', '2600::1', '64:ff9b::8.8.8.8'],
  fails: ['10.1.2.3', '::ffff:10.1.2.3', '::8.8.8.8', '192.0.2.1', '224.0.0.1', ...NO_ADDRESSES],
});
describeRule('VAL-IPA-005', 'ip.reserved', {
  passes: ['240.0.0.1', '10.0.0.1', '192.0.2.1', '198.19.0.1', '2001:db8::1', '3fff::1', '4000::1'],
  fails: ['8.8.8.8', '198.20.0.0', '224.0.0.1', 'ff02::1', '2600::1', 'host'],
});
describeRule('VAL-IPA-006', 'ip.loopback', {
  passes: ['127.0.0.2', '::1', '0:0:0:0:0:0:0:1', '::0.0.0.1', '::ffff:127.0.0.1'],
  fails: ['10.1.2.3', '128.0.0.0', '::', '::127.0.0.1', 'localhost', '127.1'],
});
describeRule('VAL-IPA-007', 'ip.multicast', {
  passes: ['224.0.0.1', '239.255.255.255', 'ff02::1', '::ffff:224.0.0.1'],
  fails: ['10.1.2.3', '223.255.255.255', '240.0.0.0'],
});
describeRule('VAL-IPA-008', 'ip.unicast', {
  passes: ['10.1.2.3', '8.8.8.8', '::1', 'fe80::1'],
  fails: ['224.0.0.1', 'ff02::1', '255.255.255.255', '0.0.0.0', '::', 'host'],
});
describeRule(
  'VAL-IPA-009',
  'ip.anycast',
  [
    { argument: ['192.88.99.0/24'], passes: ['192.88.99.1'], fails: ['10.1.2.3'] },
    {
      argument: 'edges',
      options: { providers: { edges: ['::1'] } },
      passes: ['::1'],
      fails: ['::2'],
    },
  ],
  BAD_LISTS,
);
describeRule('VAL-IPA-010', 'ip.cidr', {
  passes: ['10.0.0.0/8', '10.1.2.3/8', '0.0.0.0/0', '::/0', '::1/128', '::ffff:10.0.0.0/104'],
  fails: [
    ...['10.0.0.0/33', '::/129', '10.0.0.0/08', '10.0.0.0/', '10.0.0.0', '10/8', '/8'],
    ...['10.0.0.0/8\n', '10.0.0.0/8/8', '10.0.0.0/-1', '::ffff:10.0.0.0/8', 8],
  ],
});
describeRule(
  'VAL-IPA-011',
  'ip.inRange',
  [
    {
      argument: ['10.0.0.0/8'],
      passes: ['10.1.2.3', '10.0.0.0', '10.255.255.255', '::ffff:10.1.2.3'],
      fails: ['11.0.0.1', '9.255.255.255', '::10.1.2.3', ...NO_ADDRESSES],
    },
    {
      argument: ['10.0.0.9-10.0.1.2', '2001:db8::a-2001:db8::f', '192.0.2.1'],
      passes: ['10.0.0.9', '10.0.0.100', '10.0.1.2', '2001:db8::f', '192.0.2.1'],
      fails: ['10.0.0.8', '10.0.1.3', '2001:db8::10', '192.0.2.2'],
    },
    { argument: ['::/0'], passes: ['::1'], fails: ['0.0.0.1', '::ffff:0.0.0.1'] },
    { argument: ['::ffff:10.9.9.9/104'], passes: ['10.1.2.3'], fails: ['11.0.0.0'] },
  ],
  [...BAD_LISTS, 'provider'],
);
describeRule('VAL-IPA-012', 'ip.subnetMask', {
  passes: ['255.255.254.0', '255.255.255.255', '128.0.0.0', '0.0.0.0'],
  fails: ['255.0.255.0', '255.255.255.1', '0.0.0.255', '255.255.253.0', 'ffff::', 24],
});
describeRule(
  'VAL-IPA-013',
  'ip.broadcast',
  [
    {
      argument: '192.0.2.0/24',
      passes: ['192.0.2.255', '::ffff:192.0.2.255'],
      fails: ['192.0.2.1', '192.0.3.255', '255.255.255.255'],
    },
    { argument: '192.0.2.5/30', passes: ['192.0.2.7'] },
    { passes: ['255.255.255.255'], fails: ['192.0.2.255', '::ffff:ffff'] },
  ],
  [false, '192.0.2.0', '192.0.2.0/31', '2001:db8::/64'],
);
describeRule(
  'VAL-IPA-014',
  'ip.gateway',
  [
    {
      argument: '192.0.2.0/24',
      passes: ['192.0.2.1', '192.0.2.254'],
      fails: ['192.0.2.9', '192.0.2.0', '192.0.2.255', '192.0.3.1'],
    },
    { argument: '192.0.2.2/31', passes: ['192.0.2.2', '192.0.2.3'], fails: ['192.0.2.1'] },
    { argument: '2001:db8::/120', passes: ['2001:db8::1', '2001:db8::ff'], fails: ['2001:db8::'] },
  ],
  [true, '192.0.2.1', '192.0.2.1/32', '::1/128'],
);
describeRule(
  'VAL-IPA-019',
  'ip.blocklist',
  [
    {
      argument: ['198.51.100.0/24'],
      passes: ['192.0.2.1', '::1'],
      fails: ['198.51.100.7', '::ffff:c633:6407', ...NO_ADDRESSES],
    },
    {
      title: 'gives a provider one spelling of each address',
      argument: 'banned',
      options: {
        providers: { banned: async (ip) => ['198.51.100.7', '2001:db8::1'].includes(ip) },
      },
      passes: ['192.0.2.1'],
      fails: ['::ffff:198.51.100.7', '2001:0DB8:0::1', 'host'],
    },
    { argument: 'none', options: { providers: { none: () => [] } }, passes: ['192.0.2.1'] },
  ],
  BAD_LISTS,
);
describeRule(
  'VAL-IPA-020',
  'ip.allowlist',
  [
    { argument: ['192.0.2.0/24'], passes: ['192.0.2.1'], fails: ['198.51.100.7'] },
    {
      argument: 'office',
      options: { providers: { office: async () => new Set(['192.0.2.0/24']) } },
      passes: ['192.0.2.1'],
      fails: ['198.51.100.7', 1],
    },
  ],
  BAD_LISTS,
);
describeRule(
  'VAL-IPA-021',
  'ip.dynamic',
  { argument: ['10.0.1.0/24'], passes: ['10.0.1.5'], fails: ['10.0.2.5', 'host'] },
  BAD_LISTS,
);
describeRule(
  'VAL-IPA-022',
  'ip.static',
  { argument: ['10.0.1.0/24'], passes: ['10.0.2.5'], fails: ['10.0.1.5', 'host'] },
  BAD_LISTS,
);
describeRule('VAL-IPA-025', 'ip.ttl', { passes: [64, 1, 255], fails: [256, 0, 1.5, '64', NaN] });

describe('lists of addresses', () => {
  const check = (banned) =>
    checkRule('ip.blocklist', '192.0.2.1', 'banned', { providers: { banned } });

  it('need no await when they stand in the schema', () => {
    expect(checkRuleSync('ip.blocklist', '192.0.2.1', ['192.0.2.1']).valid).to.equal(false);
  });

  it("follow changes to a provider's list", async () => {
    const banned = ['192.0.2.2'];
    expect((await check(banned)).valid).to.equal(true);
    banned[0] = '192.0.2.1';
    expect((await check(banned)).valid).to.equal(false);
    banned.pop();
    expect((await check(banned)).valid).to.equal(true);
  });

  it('never pass on a failing provider or a bad answer', async () => {
    const down = new Error('down');
    expect(await faultOf(check(() => Promise.reject(down)))).to.equal(down);
    for (const answer of [undefined, 0, '192.0.2.1', ['192.0.2.0/33'], [null]]) {
      expect((await faultOf(check(() => answer))).code).to.equal('LANTERN_BAD_PROVIDER');
    }
  });
});

const KNOWN = {
  '192.0.2.1': { country: 'ID', organization: 'Example Net', asn: 64496 },
  '192.0.2.2': { country: 'SG', organization: 'Example Network', asn: 64497 },
  '192.0.2.3': { country: null },
  '192.0.2.4': null,
  '2001:db8::1': { country: 'id', organization: 'EXAMPLE NET ', asn: 64496 },
};
const LOOKED_UP = {
  options: { providers: { ipLookup: async (address) => KNOWN[address] } },
  passes: ['192.0.2.1', '::ffff:192.0.2.1', '2001:DB8::1'],
  fails: ['192.0.2.2', '192.0.2.3', '192.0.2.4', '192.0.2.5', 'constructor', 1],
};

describeRule('VAL-IPA-015', 'ip.country', { argument: ['ID', 'XK'], ...LOOKED_UP }, [
  'ID',
  [],
  ['id'],
  ['IDN'],
  ['UK'],
  ['QQ'],
]);
describeRule('VAL-IPA-018', 'ip.organization', { argument: ['Example Net'], ...LOOKED_UP }, [
  'Example Net',
  [' '],
]);
describeRule('VAL-IPA-024', 'ip.asn', { argument: [64496], ...LOOKED_UP }, [
  64496,
  ['AS64496'],
  [0],
  [2 ** 32],
]);

describe('the provider ipLookup', () => {
  const faultWith = (providers) => faultOf(checkRule('ip.asn', '192.0.2.1', [1], { providers }));

  it('is a fault when missing, failing or answering in another shape', async () => {
    expect((await faultWith({})).code).to.equal('LANTERN_NO_PROVIDER');
    const down = new Error('down');
    expect(await faultWith({ ipLookup: () => Promise.reject(down) })).to.equal(down);
    for (const answer of ['ID', true, [1], { asn: '1' }]) {
      expect((await faultWith({ ipLookup: () => answer })).code).to.equal('LANTERN_BAD_PROVIDER');
    }
  });
});

const POINTERS = {
  'PTR 1.2.0.192.in-addr.arpa': ['host.test'],
  'PTR 2.2.0.192.in-addr.arpa': [],
  'PTR 3.2.0.192.in-addr.arpa': () => Promise.reject(dnsError('ENODATA')),
  [`PTR b.a.${'0.'.repeat(22)}8.b.d.0.1.0.0.2.ip6.arpa`]: ['host.test'],
};

describeRule('VAL-IPA-026', 'ip.reverseDns', {
  options: { network: { resolver: resolverOf(POINTERS) } },
  passes: ['192.0.2.1', '::ffff:192.0.2.1', '2001:db8::ab'],
  fails: ['192.0.2.2', '192.0.2.3', '192.0.2.4', ...NO_ADDRESSES],
});

describe('ip.reverseDns', () => {
  const check = (network, signal) =>
    checkRule('ip.reverseDns', '192.0.2.1', true, { network, signal });
  const answering = (answer) => resolverOf({ 'PTR 1.2.0.192.in-addr.arpa': answer });
  const served = (reply) =>
    withNameServer(
      () => reply,
      (resolver) => check({ resolver }),
    );

  it("tells a missing record from a failing name server, with Node's resolver", async () => {
    expect((await served({ data: Buffer.from('\x04host\x04test\0') })).valid).to.equal(true);
    expect((await served({ rcode: 3 })).valid).to.equal(false);
    expect((await served({ rcode: 0 })).valid).to.equal(false);
    for (const [rcode, code] of [
      [2, 'ESERVFAIL'],
      [5, 'EREFUSED'],
    ]) {
      const fault = await faultOf(served({ rcode }));
      expect([fault.code, fault.cause.code]).to.eql(['LANTERN_DNS_FAILED', code]);
    }
  });

  it('is a fault when no answer comes in time', async () => {
    const fault = await faultOf(check({ resolver: answering(never), timeoutMs: 10 }));
    expect(fault.code).to.equal('LANTERN_DNS_FAILED');
    expect(fault.message).to.contain('network.timeoutMs');
  });

  it('is a fault when the resolver gives no list', async () => {
    const fault = await faultOf(check({ resolver: answering('host.test') }));
    expect(fault.code).to.equal('LANTERN_INVALID_OPTION');
  });

  it('stops with the reason of an aborted signal', async () => {
    const controller = new AbortController();
    const fault = faultOf(check({ resolver: answering(never) }, controller.signal));
    controller.abort();
    expect(await fault).to.equal(controller.signal.reason);
  });
});
