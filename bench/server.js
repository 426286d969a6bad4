// One stack in a process of its own, which reports its use of CPU and memory when asked.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pino from 'pino';

const [stack, variant] = process.argv.slice(2);
const { createServer } = await import(`./stacks/${stack}.js`);
const destination = pino.destination({ dest: 1, sync: false });
const server = await createServer(destination, variant);

server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('warning', ({ code }) => code === 'LANTERN_LOG_DROPPED' && process.exit(1));
process.on('message', async () => {
  // Lines that still wait are part of the work. An empty write ends in `drain` when all are out.
  await sleep(20);
  await server.flushTelemetry?.();
  destination.flush();
  destination.write('');
  await once(destination, 'drain');
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  process.send({ cpuMicros: userCPUTime + systemCPUTime, peakMegabytes: maxRSS / 1024 });
});
process.on('disconnect', () => process.exit());
