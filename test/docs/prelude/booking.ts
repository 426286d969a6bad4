import { createLogger } from 'koa-lantern/logging';
import Type, { type Static } from 'typebox';
import { calls } from './services.js';

export const logger = createLogger();
export const Booking = Type.Object({ start: Type.Integer(), end: Type.Integer() });
export const message: unknown = { start: 1, end: 2 };

export function book(booking: Static<typeof Booking>, warnings: unknown[]): void {
  calls.push(['book', booking, warnings]);
}
