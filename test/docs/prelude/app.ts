// The names that a block of the manual may use without declaring them. Each block runs in a process
// of its own, and gets only the files whose names it uses.
import Router from '@koa/router';
import Koa, { type Context } from 'koa';

export const app = new Koa({ keys: ['a key for the manual'] });
export const shop = app;
export const admin = new Koa();
export const router = new Router();

export function showOrder(ctx: Context): void {
  ctx.body = { sku: 'TEA' };
}
