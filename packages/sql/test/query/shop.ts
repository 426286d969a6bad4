import { runWithContext } from '@koa-lantern/context';
import { ValidationError } from '@koa-lantern/result';
import { defineQueryProfile } from '@koa-lantern/sql';
import { expect } from 'chai';

const JOINS = ['inner', 'left', 'right', 'cross'];
const SHOWN = ['id', 'name', 'price', 'stock', 'state', 'sold', 'since', 'seenAt', 'categoryId'];

export const PRODUCTS = {
  table: 'products',
  fields: {
    id: 'integer',
    name: 'text',
    price: 'number',
    stock: { type: 'integer', nullable: true },
    state: { type: 'enum', values: ['new', 'used'] },
    sold: 'boolean',
    since: { type: 'date', nullable: true },
    seenAt: { type: 'timestamp', column: 'seen_at', nullable: true },
    categoryId: { type: 'integer', column: 'category_id', nullable: true },
    cost: 'decimal',
    shop: 'text',
    deletedAt: { type: 'timestamp', column: 'deleted_at', nullable: true },
  },
  select: SHOWN,
  filter: SHOWN,
  sort: [...SHOWN, 'cost'],
  search: ['name'],
  group: ['state', 'categoryId'],
  aggregate: ['price', 'stock', 'name', 'seenAt'],
  write: SHOWN.slice(1),
  tenant: 'shop',
  softDelete: 'deletedAt',
  relations: {
    category: {
      ...{ profile: () => categories, from: 'categoryId' },
      ...{ join: JOINS, include: true, subQuery: true },
    },
    closed: { profile: () => categories, from: 'categoryId' },
  },
};

export const products = defineQueryProfile(PRODUCTS);
export const productsWith = (options) => defineQueryProfile({ ...PRODUCTS, ...options });

export const categories = defineQueryProfile({
  table: 'public.categories',
  fields: { id: 'integer', title: 'text', shop: 'text' },
  select: ['id', 'title'],
  filter: ['id', 'title'],
  sort: ['title'],
  group: ['title'],
  write: ['title'],
  tenant: 'shop',
  relations: {
    products: {
      ...{ profile: products, from: 'id', to: 'categoryId', many: true },
      ...{ join: true, include: true, subQuery: true },
    },
  },
});

/** Category 9 and product 7 are another shop's, and product 6 is deleted. */
export async function createShop(database) {
  await database.executeSql(String.raw`
    drop table if exists products, categories;
    drop type if exists state;
    create type state as enum ('new', 'used');
    create table categories (id serial primary key, title text not null, shop text not null);
    create table products (
      id int generated always as identity primary key, name varchar(20) not null,
      price numeric(8, 2) not null check (price >= 0), stock smallint,
      state state not null default 'new', sold boolean not null default false,
      since date, seen_at timestamptz, category_id int references categories,
      cost numeric not null default 0, shop text not null default 'north', deleted_at timestamptz,
      unique (shop, name));
    insert into categories values
      (1, 'Lamps', 'north'), (2, 'Oil', 'north'), (3, 'Empty', 'north'), (9, 'Theirs', 'south');
    insert into products (name, price, stock, state, category_id, cost) values
      ('Lamp', 19.99, 3, 'new', 1, 7.77), ('Big lamp', 40, 0, 'used', 1, 31.5),
      ('100% oil', 5, 10, 'new', 2, 1), ('a_b\c', 5, null, 'used', null, 2),
      ('Stray', 1, 1, 'new', 9, 3);
    insert into products (name, price, category_id, shop, deleted_at) values
      ('Gone', 2, 3, 'north', now()), ('Foreign', 3, 3, 'south', null);
    update products set since = '2024-02-29', seen_at = '2026-01-02 10:04:05.000006+07' where id = 1;
    analyze products, categories`);
}

export const inShop = (work, tenantId = 'north') => runWithContext({ tenantId }, work);
export const where = (field, operator, value?) => ({ field, operator, value });
export const call = (name, ...args) => ({ function: name, args });

export function thrownBy(promise) {
  return promise.then(
    (value) => expect.fail(`Nothing was thrown, and it gave ${JSON.stringify(value)}.`),
    (error) => error,
  );
}

export async function faultOf(promise) {
  const error = await thrownBy(promise);
  if (!(error instanceof ValidationError)) throw error;
  return error.errors[0];
}

/** The same database, with a list of the statements that Kysely builds for it. */
export function watched(database) {
  const statements = [];
  const db = database.db.withPlugin({
    transformQuery({ node, queryId }) {
      statements.push(database.db.getExecutor().compileQuery(node, queryId));
      return node;
    },
    transformResult: async ({ result }) => result,
  });
  return { database: { ...database, db }, statements };
}
