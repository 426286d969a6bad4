import { expect } from 'chai';
import { lantern, prepareLantern } from '@koa-lantern/preset';
import { createLogger } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import pino from 'pino';
import { send, serve } from '../../../test/support/http.js';
import { memoryLog } from '../../logging/test/support.js';

const redaction = { keys: ['badge'], patterns: [/EMP-\d+/] };
const SECRETS = /b77b|EMP-123|s99s/;

describe('the redactor of lantern', () => {
  let warnings;
  const collect = (warning) => warnings.push(warning);
  let printers;
  beforeEach(() => {
    warnings = [];
    printers = process.listeners('warning');
    process.removeAllListeners('warning').on('warning', collect);
  });
  afterEach(() => {
    process.off('warning', collect);
    printers.forEach((printer) => process.on('warning', printer));
  });

  const both = { keys: ['badge', 'seat'], patterns: redaction.patterns };
  const seats = () => createRedactor({ keys: ['seat'] });
  const WAYS = {
    redaction: (destination) => ({ destination, redaction: both }),
    redactor: (destination) => ({ destination, redactor: createRedactor(both) }),
    'redaction beside a redactor': (destination) => ({ destination, redaction, redactor: seats() }),
    "a ready-made logger's own": (log) => ({
      logger: createLogger({ redactor: createRedactor(both) }, log),
    }),
    'redaction beside a ready-made logger': (log) => ({
      logger: createLogger({ redactor: seats() }, log),
      redaction,
    }),
    'a redactor beside a ready-made logger': (log) => ({
      logger: createLogger({ redactor: seats() }, log).child({ app: 'shop' }),
      redactor: createRedactor(redaction),
    }),
  };
  for (const [way, optionsFor] of Object.entries(WAYS)) {
    it(`reaches every part from ${way}`, async () => {
      const log = memoryLog();
      const options = optionsFor(log);
      const stack = lantern({ ...options, enrich: { enrichers: 'all' } });
      let context;
      const { url } = await serve(stack, (ctx) => {
        context = JSON.stringify(ctx.state.requestContext);
        for (const logger of [ctx.log, options.logger ?? stack.logger]) {
          logger.info({ badge: 'b77b', seat: 's99s' }, 'saw %s', 'EMP-123');
        }
        ctx.throw(400, 'EMP-123 sent badge=b77b&seat=s99s');
      });
      const reply = await send(`${url}/?badge=b77b&seat=s99s`, { headers: { 'x-a': 'EMP-123' } });
      await log.exchange();
      expect(log.lines).to.have.length(3);
      for (const text of [log.text(), reply.text, context]) {
        expect(text).to.include('[REDACTED]').and.not.match(SECRETS);
      }
      expect(warnings).to.eql([]);
    });
  }

  it('applies a policy once, however often it is given', async () => {
    const config = { redaction: { ...redaction, censor: (secret) => `<${secret.length}>` } };
    const shared = prepareLantern({ ...config, destination: memoryLog() });
    const { redactor } = lantern({ ...config, logger: shared.logger });
    expect(redactor.value({ badge: 'b77b77b' })).to.eql({ badge: '<7>' });
    await new Promise(setImmediate);
    expect(warnings).to.eql([]);
  });

  it('does not change a redactor that belongs to no logger', () => {
    const redactor = seats();
    expect(lantern({ redactor, redaction }).redactor.isSecret('badge')).to.equal(true);
    expect(redactor.isSecret('badge')).to.equal(false);
  });

  const PARTIAL = {
    'a plain pino logger': () => ({ logger: pino(memoryLog()), redaction }),
    'redaction.allow': () => ({ logger: createLogger(), redaction: { allow: ['pageToken'] } }),
    'redaction.censor': () => ({ logger: createLogger(), redaction: { censor: '***' } }),
  };
  for (const [cause, options] of Object.entries(PARTIAL)) {
    it(`warns that it cannot apply in full with ${cause}`, async () => {
      lantern(options());
      await new Promise(setImmediate);
      expect(warnings.map(({ code }) => code)).to.eql(['LANTERN_REDACTION_PARTIAL']);
      expect(warnings[0].message).to.include(cause);
    });
  }
});
