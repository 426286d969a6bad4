import { AsyncResource } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { requireContext, type ContextSnapshot } from 'koa-lantern/context';
import { calls, type Order } from './services.js';

interface Message {
  order: Order;
  context: ContextSnapshot | undefined;
}

const wire = new EventEmitter<{ message: [string] }>();

/** As a real queue does, it passes on only what JSON holds, and not the sender's context. */
export const queue = {
  async send(message: Message): Promise<void> {
    wire.emit('message', JSON.stringify(message));
  },
  consume(consumer: (message: Message) => Promise<void>): void {
    const receive = (text: string): Promise<void> => consumer(JSON.parse(text) as Message);
    wire.on('message', AsyncResource.bind(receive));
  },
};

export async function handle(order: Order): Promise<void> {
  calls.push(['handle', order.id, requireContext().requestId]);
}
