import { asClass, asValue, createContainer } from 'awilix';
import { requireContext } from 'koa-lantern/context';

/** What the services were asked to do, for the trials to read. */
export const calls: unknown[][] = [];

export interface Order {
  id: string;
  open: boolean;
}

export const order: Order = { id: '1', open: true };
export const cancel = (open: Order): Order => ({ ...open, open: false });

export class Orders {
  #all = [order, { id: '2', open: false }];

  async list(): Promise<Order[]> {
    return this.#all;
  }
  async get(id: string): Promise<Order | undefined> {
    return this.#all.find((each) => each.id === id);
  }
  add(data: unknown): Order {
    calls.push(['add', data]);
    return { id: '3', open: true };
  }
  async place(data: unknown): Promise<Order> {
    return this.add(data);
  }
  async expire(): Promise<void> {
    calls.push(['expire']);
  }
  owner(): string {
    const { tenantId, user } = requireContext();
    return `${tenantId}/${user?.id}`;
  }
}

export class Mailer {
  async sendReceipt(orderId: string, _signal?: AbortSignal): Promise<void> {
    calls.push(['sendReceipt', orderId]);
  }
}

export const orders = new Orders();
export const container = createContainer().register({
  orders: asValue(orders),
  mailer: asClass(Mailer),
});
export const cache = new Map([['orders', [order]]]);
export const handlers = { expire: () => () => orders.expire() };

export const email = 'ada@example.com';
export const taken = async (value: unknown): Promise<boolean> => value === 'taken@example.com';
