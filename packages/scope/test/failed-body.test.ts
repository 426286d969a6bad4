import { conflict, fail } from '@koa-lantern/result';
import { currentUnitOfWork, unitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import compress from 'koa-compress';
import { send, serve } from '../../../test/support/http.js';

describe('unitOfWork above a compressor, with no errorHandler', () => {
  for (const [what, bodies, end] of [
    ['rolls back a failed result', [fail(conflict())], 'rollback'],
    ['commits if the handler replaces that result', [fail(conflict()), { id: 1 }], 'commit'],
  ]) {
    it(what, async () => {
      const ends = [];
      const note = (name) => async () => void ends.push(name);
      const begin = async () => ({ commit: note('commit'), rollback: note('rollback') });
      const { url } = await serve(unitOfWork(), compress({ threshold: 0 }), async (ctx) => {
        await currentUnitOfWork().enlist({ begin });
        for (const body of bodies) ctx.body = body;
      });
      const { headers } = await send(url, { headers: { 'accept-encoding': 'gzip' } });
      expect([headers['content-encoding'], ends]).to.eql(['gzip', [end]]);
    });
  }
});
