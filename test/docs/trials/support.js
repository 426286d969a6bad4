import { expect } from 'chai';
import { container } from '../dist/services.js';

export const DONE = 'request completed';
export const answer = (app, body) => app.use((ctx) => void (ctx.body = body(ctx)));
export const withScope = async (app) => {
  app.use((await import('koa-lantern/scope')).requestScope(container));
};

/** Compares real output with the manual's, where a text that ends in `…` stands for any id. */
export function expectAsShown(real, shown) {
  const withIds = Object.entries(shown).map(([key, value]) => {
    if (typeof value !== 'string' || !value.endsWith('…')) return [key, value];
    expect(real[key], key).to.match(/^[\da-f-]{36}$/);
    return [key, real[key]];
  });
  expect(real).to.eql(Object.fromEntries(withIds));
}
