import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createLogger } from '@koa-lantern/logging';
import { LINE_CHANNEL } from '@koa-lantern/logging/internal';
import { expect } from 'chai';
import { until } from '../../../test/support/http.js';
import { stderrOf } from './support.js';

describe('the announcement of dropped lines', () => {
  it('reaches telemetry once, however often the destination refuses it', async () => {
    let writes = 0;
    const write = () => {
      if (++writes <= 3) throw new Error('full');
    };
    const logger = createLogger({ name: 'refused' }, { write });
    const published = [];
    const note = ({ line }) => line.includes('"refused"') && published.push(JSON.parse(line).msg);
    subscribe(LINE_CHANNEL, note);
    await stderrOf(() => logger.info('lost'));
    await until(() => writes === 4).finally(() => unsubscribe(LINE_CHANNEL, note));
    expect(published).to.eql(['lost', 'log lines were dropped']);
  });
});
