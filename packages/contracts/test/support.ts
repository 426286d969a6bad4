import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { duplicate } from '@koa-lantern/result';
import { currentUnitOfWork } from '@koa-lantern/scope';
import Type from 'typebox';
import { send, serve } from '../../../test/support/http.js';
import { contracts, operations } from '../src/index.js';

export const SECRET = 'hunter2ZQ';

export const ProductInput = Type.Object(
  {
    name: Type.String({ minLength: 1 }),
    price: Type.Number({ minimum: 0 }),
    stock: Type.Integer({ default: 7 }),
  },
  { additionalProperties: false },
);

/** One request with a JSON body, or with that text as one. */
export async function call(url, method, body?, headers = {}) {
  const text = typeof body === 'object' ? JSON.stringify(body) : body;
  const framing = text && {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(text),
  };
  const reply = await send(url, { method, body: text, headers: { ...framing, ...headers } });
  return { ...reply, body: /json/.test(reply.headers['content-type']) ? reply.json() : undefined };
}

export const detailsOf = (reply, entry = 0) => reply.body.error[entry].error_details;
export const fieldsOf = (reply, entry = 0) =>
  detailsOf(reply, entry).field_errors.map(({ field }) => field);

/** A RecordStore whose writes go through the unit of work. It refuses only after it has written. */
export function memoryStore() {
  const committed = { rows: new Map() };
  let lastId = 0;
  function begin(parent) {
    const transaction = {
      rows: structuredClone(parent.rows),
      commit: async () => void (parent.rows = transaction.rows),
      rollback: async () => {},
      savepoint: async () => begin(transaction),
    };
    return transaction;
  }
  const resource = { begin: async () => begin(committed) };
  const writable = async () => (await currentUnitOfWork().enlist(resource)).rows;
  const live = (rows) => [...rows.values()].filter((row) => !row.deleted);

  const store = {
    names: () => live(committed.rows).map(({ name }) => name),
    async query({ search = '' }) {
      const data = live(committed.rows).filter(({ name }) => name.includes(search));
      const totals = { total_count: data.length, total_pages: 1, has_next_page: false };
      const pagination = { page: 1, page_size: 20, ...totals };
      return { data, pagination, recordCount: data.length, queryMs: 1.5, countMs: 0.5 };
    },
    get: async (id) => live(committed.rows).find((row) => row.id === id),
    async insert(data) {
      const rows = await writable();
      const isTaken = live(rows).some(({ name }) => name === data.name);
      const record = { id: ++lastId, ...data };
      rows.set(record.id, record);
      if (isTaken) throw duplicate();
      if (data.name === 'broken') throw new Error('disk 7 is full');
      return { id: record.id, record };
    },
    async update(id, data) {
      const record = live(await writable()).find((row) => row.id === id);
      if (!record) return undefined;
      const changed = Object.keys(data).filter((key) => data[key] !== record[key]);
      return { id, record: Object.assign(record, data), changed };
    },
    async upsert(data) {
      const found = live(await writable()).find(({ name }) => name === data.name);
      const saved = await (found ? store.update(found.id, data) : store.insert(data));
      return { ...saved, inserted: !found };
    },
    async delete(id, { soft = true }) {
      const rows = await writable();
      if (!rows.has(id)) return undefined;
      if (soft) rows.get(id).deleted = true;
      else rows.delete(id);
      return { soft };
    },
  };
  return store;
}

/** Serves all operations, with `tea` as the record 1. */
export async function shop({ store = memoryStore(), above = [contracts()], ...options } = {}) {
  const product = operations(store, { data: ProductInput, id: Type.Integer(), ...options });
  const router = new Router()
    .post('/', product.insert)
    .post('/query', product.query)
    .post('/upsert', product.upsert)
    .post('/batch', product.batch)
    .get('/:id', product.get)
    .patch(['/', '/:id'], product.update)
    .delete(['/', '/:id'], product.delete);
  const { url, emitted } = await serve(...above, bodyParser(), router.routes());
  const ask = (method, path, body?, headers?) => call(url + path, method, body, headers);
  const first = await ask('POST', '/', { data: { name: 'tea', price: 3, stock: 1 } });
  return { ask, store, emitted, first };
}
