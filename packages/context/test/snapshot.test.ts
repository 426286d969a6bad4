import { captureContext, requireContext, runWithContext } from '@koa-lantern/context';
import { expect } from 'chai';

describe('captureContext', () => {
  it('gives undefined outside a context, which runWithContext accepts', () => {
    expect(captureContext()).to.equal(undefined);
    expect(runWithContext(captureContext(), requireContext).requestId).to.be.a('string');
  });

  it('restores fields, time and log fields after a trip through JSON', () => {
    const fields = {
      requestId: 'r',
      correlationId: 'c',
      requestTime: new Date(1_700_000_000_000),
      user: { id: 'u', roles: ['admin'] },
    };
    const snapshot = runWithContext({ ...fields, logFields: { orderId: 7 } }, captureContext);
    const received = JSON.parse(JSON.stringify(snapshot));
    expect(received).to.eql(snapshot);
    runWithContext(received, () => {
      expect(requireContext()).to.eql(fields);
      expect(captureContext().logFields).to.eql({ orderId: 7 });
    });
  });

  it('does not follow later changes', () => {
    runWithContext({ user: { roles: ['a'] } }, () => {
      const snapshot = captureContext();
      requireContext().user.roles.push('b');
      expect(snapshot.user.roles).to.eql(['a']);
    });
  });

  it('leaves out only the fields that JSON cannot hold', () => {
    const cycle = {};
    cycle.self = cycle;
    const init = { requestId: 'r', cycle, method() {}, big: 2n ** 64n };
    const snapshot = runWithContext(init, () => {
      Object.defineProperty(requireContext(), 'broken', { enumerable: true, get: expect.fail });
      return captureContext();
    });
    expect(snapshot).to.eql({ requestId: 'r', correlationId: 'r', big: '18446744073709551616' });
  });
});
