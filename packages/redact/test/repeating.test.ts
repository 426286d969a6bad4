import { runWithContext } from '@koa-lantern/context';
import { currentFrame } from '@koa-lantern/context/internal';
import { createRedactor, markSecret } from '@koa-lantern/redact';
import { declareKeys, learning } from '@koa-lantern/redact/internal';
import { expect } from 'chai';

const M = '[REDACTED]';

describe('a header value or a key that had nothing to mask', () => {
  const redactor = createRedactor();
  const header = (value) => redactor.headers({ 'x-note': value })['x-note'];
  const key = (name) => Object.keys(redactor.value({ [name]: 1 }))[0];

  it('is masked in a request that sends it as a password, and not in the next', () => {
    expect(header('quiet-otter-77')).to.equal('quiet-otter-77');
    runWithContext(() => {
      redactor.value({ password: 'quiet-otter-77' });
      expect(header('quiet-otter-77')).to.equal(M);
    });
    expect(header('quiet-otter-77')).to.equal('quiet-otter-77');
  });

  it('is masked once the app marks it', () => {
    expect(key('lunar-cabin-river')).to.equal('lunar-cabin-river');
    runWithContext(() => {
      markSecret('lunar-cabin-river');
      expect([key('lunar-cabin-river'), header('lunar-cabin-river')]).to.eql([M, M]);
    });
  });

  it('is scanned again on a route that declares a key', () => {
    expect(header('colour=green')).to.equal('colour=green');
    runWithContext(() => {
      declareKeys(currentFrame(), ['colour']);
      expect(header('colour=green')).to.equal(`colour=${M}`);
    });
  });

  it('is not one that was only read for its secrets', () => {
    learning(undefined, header, '/next?token=abc');
    expect(header('/next?token=abc')).to.equal(`/next?token=${M}`);
  });
});
