import { InMemoryLogRecordExporter } from '@opentelemetry/sdk-logs';

export const exporter = new InMemoryLogRecordExporter();
