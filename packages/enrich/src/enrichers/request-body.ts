import type { Enricher } from '../enricher.js';
import type { RequestBodyInfo } from '../fields.js';
import { PRIORITIES } from '../priorities.js';

const MEDIA_TYPE = /^([\w!#$&^.+-]{1,127}\/[\w!#$&^.+-]{1,127})\s*(?:;|$)/;

/** Sets `requestBody`, the declared size and type of a body. It never reads the body. */
export function requestBody(): Enricher {
  return {
    name: 'requestBody',
    priority: PRIORITIES.requestBody,
    enrich({ req: { headers } }) {
      const info: RequestBodyInfo = {};
      const size = Number(headers['content-length']);
      if (Number.isSafeInteger(size)) info.size = size;
      const type = MEDIA_TYPE.exec(headers['content-type'] ?? '')?.[1];
      if (type !== undefined) info.contentType = type.toLowerCase();
      const declared = (info.size ?? type ?? headers['transfer-encoding']) !== undefined;
      return declared ? { requestBody: info } : undefined;
    },
  };
}
