// An OTLP receiver for protobuf, the default protocol. It keeps nothing.
import protobuf from 'protobufjs';
import { bodyOf, listen } from './loopback.js';

function* fieldsOf(message, number) {
  const reader = protobuf.Reader.create(message);
  while (reader.pos < reader.len) {
    const tag = reader.uint32();
    if (tag >>> 3 === number) yield reader.bytes();
    else reader.skipType(tag & 7);
  }
}

/** Spans, log records and metrics all stand in field 2 of a scope, in field 2 of a resource. */
function* itemsOf(batch) {
  for (const resource of fieldsOf(batch, 1)) {
    for (const scope of fieldsOf(resource, 2)) yield* fieldsOf(scope, 2);
  }
}

/** Protobuf leaves text as it is, so `onBatch` gets the batch, and each item in it, as text. */
export function startCollector(onBatch) {
  return listen(async (req, res) => {
    const batch = await bodyOf(req);
    if (batch === undefined) return;
    res.end();
    const items = Array.from(itemsOf(batch), (item) => item.toString('latin1'));
    onBatch(req.url.split('/').at(-1), batch.toString('latin1'), items);
  });
}
