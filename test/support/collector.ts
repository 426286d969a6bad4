import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import protobuf from 'protobufjs';
import { listen } from './http.js';

const otlp = protobuf.loadSync(fileURLToPath(new URL('otlp.proto', import.meta.url)));

export const KIND = { internal: 1, server: 2, client: 3 };
export const ERROR = 2;

function valueOf(value = {}) {
  if ('arrayValue' in value) return (value.arrayValue.values ?? []).map(valueOf);
  if ('kvlistValue' in value) return mapOf(value.kvlistValue.values);
  return 'intValue' in value ? Number(value.intValue) : Object.values(value)[0];
}

const mapOf = (pairs = []) =>
  Object.fromEntries(pairs.map(({ key, value }) => [key, valueOf(value)]));
const hex = (id) => (id?.length ? Buffer.from(id, 'hex').toString('hex') : undefined);

function plain(item) {
  const { traceId, spanId, parentSpanId, attributes, events = [], links = [], body } = item;
  return {
    ...item,
    ...{ traceId: hex(traceId), spanId: hex(spanId), parentSpanId: hex(parentSpanId) },
    ...{ attributes: mapOf(attributes), events: events.map(plain), links: links.map(plain) },
    body: valueOf(body),
  };
}

function itemsOf(message, kind, key) {
  return (message[`resource${kind}`] ?? []).flatMap((group) => {
    const resource = mapOf(group.resource.attributes);
    return group[`scope${kind}`].flatMap(({ scope, [key]: items = [] }) =>
      items.map((item) => ({
        ...item,
        resource,
        service: resource['service.name'],
        scope: scope.name,
      })),
    );
  });
}

/** An OTLP receiver for both encodings. `answer` may refuse or hold a request, by returning true. */
export async function startCollector(answer = () => false) {
  const latest = new Map();
  const collector = {
    requests: [],
    spans: [],
    logs: [],
    /** All that was accepted, byte for byte. */
    text: '',
    /** The last data points of a metric, each with its `value` or its `count`. */
    points: (name) => [...latest.values()].flat().filter((point) => point.name === name),
  };

  function accept(signal, bytes, isJson) {
    const type = otlp.lookupType(signal);
    const message = isJson
      ? JSON.parse(bytes)
      : type.toObject(type.decode(bytes), { longs: String });
    collector.text += bytes.toString();
    collector.spans.push(...itemsOf(message, 'Spans', 'spans').map(plain));
    collector.logs.push(...itemsOf(message, 'Logs', 'logRecords').map(plain));
    for (const { sum, histogram, ...metric } of itemsOf(message, 'Metrics', 'metrics')) {
      const points = ((sum ?? histogram)?.dataPoints ?? []).map((point) => ({
        ...metric,
        attributes: mapOf(point.attributes),
        ...(sum
          ? { value: Number(point.asDouble ?? point.asInt) }
          : { count: Number(point.count), sum: point.sum }),
      }));
      latest.set(`${metric.service} ${metric.scope} ${metric.name}`, points);
    }
  }

  const { url } = await listen(async (req, res) => {
    const sent = await req.toArray().then(Buffer.concat, () => undefined);
    if (sent === undefined) return;
    collector.requests.push({ url: req.url, headers: req.headers });
    if (answer(req, res)) return;
    const bytes = req.headers['content-encoding'] === 'gzip' ? gunzipSync(sent) : sent;
    const isJson = req.headers['content-type'] === 'application/json';
    accept(req.url.split('/').at(-1), bytes, isJson);
    res.end(isJson ? '{}' : '');
  });
  return Object.assign(collector, { url });
}
