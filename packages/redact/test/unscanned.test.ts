import { runWithContext } from '@koa-lantern/context';
import { currentFrame } from '@koa-lantern/context/internal';
import { createRedactor, markSecret } from '@koa-lantern/redact';
import { declareKeys, learning } from '@koa-lantern/redact/internal';
import { expect } from 'chai';

const M = '[REDACTED]';

describe('a header value that had nothing to mask', () => {
  const redactor = createRedactor();
  const header = (value) => redactor.headers({ 'x-note': value })['x-note'];

  it('is masked in a request that sends it as a password, and not in the next', () => {
    expect(header('quiet-otter-77')).to.equal('quiet-otter-77');
    runWithContext(() => {
      redactor.value({ password: 'quiet-otter-77' });
      expect(header('quiet-otter-77')).to.equal(M);
    });
    expect(header('quiet-otter-77')).to.equal('quiet-otter-77');
  });

  it('is masked once the app marks it', () => {
    expect(header('lunar-cabin-river')).to.equal('lunar-cabin-river');
    runWithContext(() => {
      markSecret('lunar-cabin-river');
      expect(header('lunar-cabin-river')).to.equal(M);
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

describe('a UUID', () => {
  const ID = 'be681c2a-07b4-4c3d-9a51-5d2e8b7c1000';
  const shown = (redactor) => [redactor.value(ID), redactor.headers({ 'x-note': ID })['x-note']];

  it('is shown', () => {
    expect(shown(createRedactor())).to.eql([ID, ID]);
  });

  it('is masked under a secret name, and from then on in that request', () => {
    const redactor = createRedactor();
    runWithContext(() => {
      expect(redactor.headers({ 'x-api-key': ID })).to.eql({ 'x-api-key': M });
      expect(shown(redactor)).to.eql([M, M]);
    });
  });

  it('is masked by a pattern of the app', () => {
    expect(shown(createRedactor({ patterns: [/be68[\da-f-]{32}/] }))).to.eql([M, M]);
  });
});
