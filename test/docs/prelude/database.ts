import { createRecordStore, defineQueryProfile, openDatabase } from 'koa-lantern/sql';

export const database = await openDatabase();
await database.executeSql(`
  create table categories (id serial primary key, title text not null);
  create table products (id serial primary key, name text not null, price numeric not null,
    category_id integer references categories, tenant text not null default 't1');
  insert into categories (title) values ('Drinks');
  insert into products (name, price, category_id, tenant)
    values ('Tea', 3, 1, 't1'), ('Wine', 30, 1, 't1'), ('Milk', 2, 1, 't2')`);

export const store = createRecordStore(
  database,
  defineQueryProfile({
    table: 'products',
    fields: { id: 'integer', name: 'text', price: 'number' },
    select: ['id', 'name', 'price'],
    write: ['name', 'price'],
  }),
);
