import type { Migrations } from 'koa-lantern/sql';
import type { Generated } from 'kysely';

export interface Tables {
  orders: { id: Generated<string>; email: string; sku: string; quantity: number };
  confirmations: { order_id: string; text: string };
}

export const MIGRATIONS: Migrations<Tables> = {
  '001_products': `
    create table categories (name text primary key, description text not null);
    create table products (
      id integer generated always as identity primary key,
      sku text,
      name text not null,
      category text not null,
      price numeric(12, 2) not null check (price >= 0),
      deleted_at timestamptz
    );
    create unique index on products (sku) where deleted_at is null;
    create index on products (price, id);
    insert into categories values
      ('lanterns', 'Light to carry'), ('candles', 'Light to burn'), ('parts', 'Wicks and glass');
    insert into products (sku, name, category, price) values
      ('DEMO-1', 'Storm lantern', 'lanterns', 24.9), ('DEMO-2', 'Paper lantern', 'lanterns', 4.5),
      ('DEMO-3', 'Brass lantern', 'lanterns', 79), ('DEMO-4', 'Beeswax candle', 'candles', 6.25),
      ('DEMO-5', 'Tea lights', 'candles', 3.99), ('DEMO-6', 'Cotton wick', 'parts', 1.2),
      ('DEMO-7', 'Spare glass', 'parts', 8);
    analyze categories, products;`,
  '002_orders': `
    create table orders (
      id uuid primary key default gen_random_uuid(),
      email text not null,
      sku text not null,
      quantity integer not null
    );
    create table confirmations (order_id uuid not null references orders, text text not null);`,
};
