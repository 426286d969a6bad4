import { InMemoryLogRecordExporter } from '@opentelemetry/sdk-logs';
import { InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace';

export const exporter = new InMemoryLogRecordExporter();
export const spanExporter = new InMemorySpanExporter();
export const spanProcessor = new SimpleSpanProcessor({ exporter: spanExporter });
