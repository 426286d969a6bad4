import { once } from 'node:events';
import http from 'node:http';
import axios from 'axios';
import got from 'got';
import * as undici from 'undici';

const whole = async (stream) => Buffer.concat(await stream.toArray());
const fetching = (fetch) => async (url, options) => {
  const response = await fetch(url, options);
  return { status: response.status, bytes: Buffer.from(await response.arrayBuffer()) };
};

/** Each sends `{ method, headers, body }`, and gives `{ status, bytes }`. */
export const CLIENTS = {
  fetch: fetching((...given) => fetch(...given)),
  "undici's fetch": fetching(undici.fetch),
  async 'undici.request'(url, options) {
    const { statusCode, body } = await undici.request(url, options);
    return { status: statusCode, bytes: await whole(body) };
  },
  async axios(url, { body, ...options } = {}) {
    const own = { data: body, responseType: 'arraybuffer', validateStatus: null, proxy: false };
    const { status, data } = await axios(url, { ...options, ...own, transformRequest: [] });
    return { status, bytes: data };
  },
  async got(url, options) {
    const { statusCode, rawBody } = await got(url, {
      ...options,
      throwHttpErrors: false,
      retry: { limit: 0 },
    });
    return { status: statusCode, bytes: Buffer.from(rawBody) };
  },
  async 'node:http'(url, { body, ...options } = {}) {
    const [response] = await once(http.request(url, options).end(body), 'response');
    return { status: response.statusCode, bytes: await whole(response) };
  },
};
