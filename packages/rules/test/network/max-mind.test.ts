import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { checkRule } from '../../dist/index.js';
import { maxMindLookup } from '../../dist/network/max-mind.js';
import { writeDatabase } from './mmdb.js';

const country = (code) => ({ country: { iso_code: code } });
const SYSTEM = { autonomous_system_number: 64496, autonomous_system_organization: 'Exämple Net' };
const COUNTRIES = writeDatabase({
  '192.0.2.0/24': country('ID'),
  '198.51.100.0/24': { registered_country: { iso_code: 'SG' } },
  '2001:db8::/32': country('NL'),
});
const SYSTEMS = writeDatabase({ '192.0.2.0/25': SYSTEM });

describe('maxMindLookup', () => {
  it('merges a country database and an ASN database', () => {
    const lookup = maxMindLookup(COUNTRIES, SYSTEMS);
    const whole = { country: 'ID', organization: 'Exämple Net', asn: 64496 };
    expect(lookup('192.0.2.127')).to.eql(whole);
    expect(lookup('::ffff:192.0.2.1')).to.eql(whole);
    expect(lookup('192.0.2.128')).to.eql({ country: 'ID' });
    expect(lookup('2001:db8::1')).to.eql({ country: 'NL' });
  });

  it('knows nothing of other addresses, of where one is only registered, or of other text', () => {
    const lookup = maxMindLookup(COUNTRIES, SYSTEMS);
    for (const text of ['203.0.113.1', '2001:db9::1', '198.51.100.1', '192.0.2.1x', '']) {
      expect(lookup(text), text).to.equal(undefined);
    }
  });

  it('lets the first database win, and reads traits', () => {
    const other = writeDatabase({ '192.0.2.0/24': { ...country('SG'), traits: SYSTEM } });
    expect(maxMindLookup(COUNTRIES, other)('192.0.2.1')).to.include({ country: 'ID', asn: 64496 });
  });

  it('does not look for IPv6 in an IPv4 database', () => {
    const lookup = maxMindLookup(writeDatabase({ '192.0.2.0/24': country('ID') }, 4));
    expect(lookup('192.0.2.1')).to.eql({ country: 'ID' });
    expect(lookup('c000:201::')).to.equal(undefined);
  });

  it('serves the rules from a path and from a view into larger bytes', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'lantern-mmdb-'));
    const path = join(folder, 'countries.mmdb');
    writeFileSync(path, COUNTRIES);
    const ipLookup = maxMindLookup(path, new Uint8Array([1, 2, ...SYSTEMS]).subarray(2));
    rmSync(folder, { recursive: true });
    const rules = { 'ip.country': ['ID'], 'ip.organization': ['exämple net'], 'ip.asn': [64496] };
    for (const [rule, argument] of Object.entries(rules)) {
      const check = (address) => checkRule(rule, address, argument, { providers: { ipLookup } });
      expect((await check('192.0.2.1')).valid, rule).to.equal(true);
      expect((await check('2001:db8::1')).valid, rule).to.equal(false);
    }
  });

  it('says at once which database it cannot read', () => {
    const refuses = (files, message) =>
      expect(() => maxMindLookup(...files))
        .to.throw(message)
        .with.property('code', 'LANTERN_INVALID_OPTION');
    refuses([], 'needs a database');
    refuses(['missing.mmdb'], 'cannot read "missing.mmdb"');
    for (const bad of [
      Buffer.alloc(0),
      SYSTEMS.subarray(0, 200),
      gzipSync(SYSTEMS),
      undefined,
      3,
    ]) {
      refuses([COUNTRIES, bad], 'cannot read argument 2');
    }
  });
});
