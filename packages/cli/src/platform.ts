// Lines of `createLogger({ format })`, read as the pino lines that they were made from.
type Fields = Record<string, unknown>;

interface Platform {
  level: string;
  time: string;
  /** Its fields that only repeat one of ours, by that one. */
  copies: Readonly<Record<string, readonly string[]>>;
}

const GCP: Platform = {
  level: 'severity',
  time: 'time',
  copies: {
    responseTime: ['httpRequest'],
    err: ['stack_trace'],
    requestId: ['logging.googleapis.com/trace', 'logging.googleapis.com/spanId'],
  },
};
const DATADOG: Platform = {
  level: 'status',
  time: 'timestamp',
  copies: {
    timestamp: ['ddsource'],
    responseTime: ['http', 'network', 'duration'],
    err: ['error'],
    userId: ['usr'],
    trace_id: ['dd'],
  },
};
const ECS: Platform = {
  level: 'log.level',
  time: '@timestamp',
  copies: {
    '@timestamp': ['ecs.version', 'process', 'host'],
    responseTime: ['http', 'url', 'event', 'client', 'user_agent'],
    err: ['error'],
    userId: ['user'],
    trace_id: ['trace', 'span'],
  },
};

function platformOf(fields: Fields): Platform | undefined {
  if (fields.level !== undefined) return undefined;
  if ('ecs.version' in fields) return ECS;
  if ('ddsource' in fields) return DATADOG;
  return 'severity' in fields ? GCP : undefined;
}

/** Gives any other line as it is. */
export function asPinoFields(fields: Fields): Fields {
  const platform = platformOf(fields);
  if (platform === undefined) return fields;
  const { [platform.level]: level, [platform.time]: time, message, ...rest } = fields;
  for (const [original, copies] of Object.entries(platform.copies))
    if (original in fields) for (const name of copies) delete rest[name];
  if (platform === ECS) {
    const { service, process, host } = fields as Record<string, Fields | undefined>;
    Object.assign(rest, {
      pid: process?.pid,
      hostname: host?.hostname,
      service: service?.name ?? service,
    });
  }
  return { level, time, msg: message, ...rest };
}
