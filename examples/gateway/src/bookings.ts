import { bodyParser } from '@koa/bodyparser';
import type Router from '@koa/router';
import { describeRoute } from 'koa-lantern/openapi';
import { validate, withChecks } from 'koa-lantern/validate';
import Type from 'typebox';
import { TAGS } from './docs.js';

/** The format admits a leap second, and `Date` does not. */
const timeOf = (text: string): number => Date.parse(text.replace(':60', ':59'));

const Booking = withChecks(
  Type.Object({
    start: Type.String({ title: 'Start', titles: { id: 'Waktu mulai' }, format: 'date-time' }),
    end: Type.String({ title: 'End', titles: { id: 'Waktu selesai' }, format: 'date-time' }),
    guests: Type.Integer({
      title: 'Guests',
      titles: { id: 'Jumlah tamu' },
      minimum: 1,
      default: 1,
    }),
  }),
  {
    fields: ['end', 'start'],
    code: 'BOOKING-001',
    message: { en: '{field} must be after {other}.', id: '{field} harus setelah {other}.' },
    test: ({ start, end }) => timeOf(end) > timeOf(start),
  },
);

const books = describeRoute({
  tags: [TAGS.validation],
  summary: 'Check the dates of a booking',
  description: 'Swap `start` and `end` to see an error that concerns two fields.',
  body: { example: { start: '2030-06-01T18:00:00Z', end: '2030-06-01T20:00:00Z', guests: 2 } },
  replies: {
    201: {
      description: 'The booking is valid. The demonstration does not keep it.',
      schema: Type.Object({ start: Type.String(), end: Type.String(), guests: Type.Integer() }),
    },
  },
});

export function addBookingRoute(router: Router): void {
  router.post('/bookings', books, bodyParser(), validate({ body: Booking }), (ctx) => {
    const { start, end, guests } = ctx.state.valid.body;
    ctx.status = 201;
    ctx.body = { start, end, guests };
  });
}
