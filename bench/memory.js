import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import { median, printTable, start } from './harness.js';
import { GIGABYTE, rows } from './stacks/streaming.js';

const ROUNDS = 3;

async function download(url) {
  const [response] = await once(http.get(url), 'response');
  let size = 0;
  for await (const chunk of response) size += chunk.length;
  assert.equal(size, GIGABYTE);
}

async function upload(url, type, chunks) {
  const request = http.request(url, { method: 'PUT', headers: { 'content-type': type } });
  Readable.from(chunks, { objectMode: false }).pipe(request);
  const [response] = await once(request, 'response');
  assert.equal(response.resume().statusCode, 204);
}

function* form() {
  yield '--b1\r\nContent-Disposition: form-data; name="rows"; filename="rows.csv"\r\n\r\n';
  yield* rows();
  yield '\r\n--b1--\r\n';
}

const TRANSFERS = {
  download,
  upload: (url) => upload(url, 'text/csv', rows()),
  'multipart upload': (url) => upload(url, 'multipart/form-data; boundary=b1', form()),
};

export async function run() {
  const table = [];
  for (const [transfer, perform] of Object.entries(TRANSFERS)) {
    const peaks = { bare: [], lantern: [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const variant of Object.keys(peaks)) {
        const server = await start('streaming', { variant });
        await perform(server.url);
        peaks[variant].push((await server.usage()).peakMegabytes);
        await server.stop();
      }
    }
    const [bare, lantern] = [median(peaks.bare), median(peaks.lantern)];
    assert.ok((lantern - bare) * 2 ** 20 < GIGABYTE / 10, `${transfer}: the body is not kept`);
    table.push({
      transfer,
      bare: bare.toFixed(0),
      lantern: lantern.toFixed(0),
      added: (lantern - bare).toFixed(0),
    });
  }
  printTable(`Peak resident memory in MB while 1 GB streams, median of ${ROUNDS} processes`, table);
}
