import type { Counter, Meter, MeterProvider } from '@opentelemetry/api';
import { createNoopMeter } from '../api.js';

/** A batch processor tells only its own counter of what a full queue drops, so this listens there. */
export function watchDrops(provider: MeterProvider | undefined, onDrop: () => void): MeterProvider {
  return {
    getMeter(...args) {
      const meter = provider?.getMeter(...args) ?? createNoopMeter();
      function createCounter(...given: Parameters<Meter['createCounter']>): Counter {
        const counter = meter.createCounter(...given);
        return {
          add(value, attributes) {
            if (attributes?.['error.type'] === 'queue_full') onDrop();
            counter.add(value, attributes);
          },
        };
      }
      return Object.assign(Object.create(meter) as Meter, { createCounter });
    },
  };
}
