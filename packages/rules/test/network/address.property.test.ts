import { BlockList, isIP } from 'node:net';
import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../../test/support/property.js';
import { checkRuleSync } from '../../dist/index.js';
import { readAddress } from '../../dist/network/address.js';

const passes = (rule, value, argument = true) => checkRuleSync(rule, value, argument).valid;

describe('addresses', () => {
  it('are read exactly when Node reads them, and never throw', () => {
    const piece = fc.constantFrom(':', ':', '::', '0', '1', 'ffff', '1:2:3:', '1.2.3.4', '.', '0x');
    const text = fc.oneof(fc.string({ unit: piece, maxLength: 7 }), fc.ipV4Extended(), fc.ipV6());
    check(
      fc.property(text, (value) => passes('ip.any', value) === (isIP(value) !== 0)),
      3000,
    );
  });

  it('have one text, whatever their spelling', () => {
    check(
      fc.property(fc.ipV6(), (value) => {
        const respelled = new URL(`http://[${value}]`).hostname.slice(1, -1);
        expect(readAddress(value).toString()).to.equal(readAddress(respelled).toString());
      }),
      1000,
    );
  });

  it("lie in a CIDR exactly when Node's BlockList says so", () => {
    check(
      fc.property(fc.ipV4(), fc.ipV4(), fc.nat(32), (value, network, prefix) => {
        const list = new BlockList();
        list.addSubnet(network, prefix);
        return passes('ip.inRange', value, [`${network}/${prefix}`]) === list.check(value);
      }),
    );
  });
});
