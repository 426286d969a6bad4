// The trials of the blocks about the log's opt-in parts. See trials.js.
import { expect } from 'chai';

export const LOGGING_TRIALS = {
  'docs/outbound.md 1': {
    async run({ call, logged, stop }) {
      await call('GET /');
      expect(await logged('request completed')).to.include({ direction: 'outbound' });
      stop();
    },
  },
  'docs/log-options.md 1': {
    async run({ app, call, logged }) {
      app.use(async (ctx) => {
        await ctx.req.toArray();
        ctx.body = { errors: [{}] };
      });
      await call('POST /graphql', { query: 'query Me { name }' });
      // Such a line has no `msg`.
      const { severity, req } = await logged(undefined);
      expect([severity, req.operation]).to.eql(['WARNING', 'Me']);
    },
  },
};
