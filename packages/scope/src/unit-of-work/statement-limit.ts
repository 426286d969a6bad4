import { createSlot } from '@koa-lantern/context/internal';

/** How many ms a database server may take to answer each statement of the running code. */
export const statementLimit = createSlot<number>('statement-limit.v1');
