/** pino-http's three messages. */
const MESSAGES: readonly unknown[] = ['request completed', 'request aborted', 'request errored'];

export function messageOf(aborted: boolean, errored: boolean): string {
  return MESSAGES[errored ? 2 : Number(aborted)] as string;
}

export function isOwnMessage(message: unknown): boolean {
  return MESSAGES.includes(message);
}
