import { expect } from 'chai';
import { ERROR } from '../../../test/support/collector.js';
import { send } from '../../../test/support/http.js';
import { SECRET, startApp, useTelemetry } from '../../otel/test/support.js';
import { withJobs } from './support.js';

withJobs('the span of a job', ({ setUp }) => {
  useTelemetry();

  it("links to its request's, for each attempt, and is on the job's lines", async () => {
    const { jobs, outcomes, closing } = await setUp({
      flaky:
        () =>
        (_payload, { attempt }) =>
          attempt === 1 ? Promise.reject(new Error(`pin=${SECRET}`)) : 0,
    });
    const { url, sent } = await startApp(
      {},
      async (ctx) => (ctx.body = await jobs.enqueue('flaky')),
    );
    const { id } = (await send(url)).json();
    jobs.start();
    await outcomes(2);
    const { spans, text } = await sent();
    const [request, ...runs] = spans;
    expect(runs.map((run) => [run.name, run.attributes.attempt, run.status.code ?? 0])).to.eql([
      ['job flaky', 1, ERROR],
      ['job flaky', 2, 0],
    ]);
    for (const run of runs) {
      expect(run.links[0]).to.include({ traceId: request.traceId, spanId: request.spanId });
      expect(run.attributes).to.include({
        jobId: id,
        correlationId: request.attributes.correlationId,
      });
    }
    expect(closing().map((line) => line.span_id)).to.eql(runs.map((run) => run.spanId));
    expect(text).not.to.include(SECRET);
  });
});
