import type { LogFields } from '@koa-lantern/context';
import { wellFormedId, type Exchange } from '@koa-lantern/context/internal';
import { checkOptions, is } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { SerializerFn } from 'pino';
import type { ExchangeFields } from '../compose/exchange.js';
import { Masked } from '../mask/fields.js';
import type { LineWriter } from '../write/line-writer.js';
import type { PinoHttpOptions } from './options.js';

const RESHAPING = [
  ...['customSuccessMessage', 'customErrorMessage', 'customSuccessObject', 'customErrorObject'],
  ...['customProps', 'customAttributeKeys', 'serializers'],
] as const;

/** Runs the callbacks that koa-pino-logger's users know. One that throws costs no line. */
export class PinoHttpHooks {
  /** Some option changes what the exchange line holds. */
  readonly reshapes: boolean;
  readonly #options: PinoHttpOptions;
  readonly #writer: LineWriter;
  readonly #warned = new Set<string>();

  constructor(options: PinoHttpOptions, writer: LineWriter) {
    const { autoLogging, customAttributeKeys = {} } = options;
    if (typeof autoLogging === 'object') {
      checkOptions('httpLogger: autoLogging', autoLogging, { ignore: is.function });
    }
    checkOptions('httpLogger: customAttributeKeys', customAttributeKeys, {
      ...{ req: is.text, res: is.text, err: is.text },
      ...{ responseTime: is.text, reqId: is.text },
    });
    this.#options = options;
    this.#writer = writer;
    this.reshapes = RESHAPING.some((name) => options[name as 'serializers'] !== undefined);
  }

  ignores({ req }: Context): boolean {
    const { autoLogging = true } = this.#options;
    if (typeof autoLogging === 'boolean') return !autoLogging;
    return Boolean(this.attempt('autoLogging.ignore', () => autoLogging.ignore?.(req)));
  }

  /** Applies the options that bear on all lines of the request. */
  prepare({ req, res }: Context, exchange: Exchange): void {
    const { genReqId, customProps, customAttributeKeys } = this.#options;
    if (genReqId) {
      const id = this.attempt('genReqId', () => genReqId(req, res));
      replaceRequestId(exchange, wellFormedId(typeof id === 'number' ? String(id) : id));
    }
    const { logFields } = exchange.frame;
    const idKey = customAttributeKeys?.reqId;
    if (idKey) {
      const get = (): string => exchange.context.requestId;
      Object.defineProperty(logFields, idKey, { enumerable: true, get, set() {} });
    }
    if (customProps) Object.assign(logFields, this.#props(exchange.ctx));
  }

  /** Writes the line for a request's start, if the options ask for one. */
  received({ req, res }: Context, log: { requestSoFar(): object }): void {
    const { customReceivedMessage, customReceivedObject, useLevel = 'info' } = this.#options;
    if (!customReceivedMessage && !customReceivedObject) return;
    const fields = this.#serialized({ req: log.requestSoFar() }, { req });
    const own = this.attempt('customReceivedObject', () => customReceivedObject?.(req, res));
    const message = this.attempt('customReceivedMessage', () => customReceivedMessage?.(req, res));
    this.#writer.write(useLevel, { ...fields, ...own }, message ?? 'request received');
  }

  level({ req, res }: Context, error: Error | undefined): string | undefined {
    const { customLogLevel } = this.#options;
    if (customLogLevel === undefined) return undefined;
    const level = this.attempt('customLogLevel', () => customLogLevel(req, res, error).trim());
    return level !== undefined && level in this.#writer.logger.levels.values ? level : undefined;
  }

  /** The line as the app's options want it, if they say anything. */
  reshape(
    ctx: Context,
    ours: ExchangeFields,
    errored: boolean,
  ): { fields: LogFields; message?: string } | undefined {
    if (!this.reshapes) return undefined;
    const { req, res } = ctx;
    const options = this.#options;
    const { err, responseTime } = ours;
    const fields = this.#serialized(ours, { req, res });
    // pino-http's users count on an Error here. It is not logged, unless they return it.
    const error = (): Error => err ?? new Error(`failed with status code ${res.statusCode}`);
    const [object, message] = errored
      ? [
          this.attempt('customErrorObject', () =>
            options.customErrorObject?.(req, res, error(), fields),
          ),
          this.attempt('customErrorMessage', () =>
            options.customErrorMessage?.(req, res, error(), responseTime),
          ),
        ]
      : [
          this.attempt('customSuccessObject', () =>
            options.customSuccessObject?.(req, res, fields),
          ),
          this.attempt('customSuccessMessage', () =>
            options.customSuccessMessage?.(req, res, responseTime),
          ),
        ];
    // As in pino-http, the request stays on the line whatever object the hook gives.
    const requestKey = options.customAttributeKeys?.req ?? 'req';
    const line = { ...this.#props(ctx), [requestKey]: fields[requestKey], ...(object ?? fields) };
    return { fields: line, message };
  }

  /** Gives `undefined` if `callback` throws, and says so once for each option. */
  attempt<T>(option: string, callback: () => T): T | undefined {
    try {
      return callback();
    } catch (err) {
      if (!this.#warned.has(option)) {
        this.#warned.add(option);
        this.#writer.write('error', { err, option }, 'an option of httpLogger threw');
      }
      return undefined;
    }
  }

  #props({ req, res }: Context): object | undefined {
    const { customProps } = this.#options;
    if (typeof customProps !== 'function') return customProps;
    return this.attempt('customProps', () => customProps(req, res));
  }

  #serialized(fields: LogFields, raw: LogFields): LogFields {
    const { serializers, customAttributeKeys } = this.#options;
    const result: LogFields = {};
    for (const [key, value] of Object.entries(fields)) {
      const name = customAttributeKeys?.[key as 'req'] ?? key;
      const serialize = serializers?.[name] ?? serializers?.[key];
      result[name] =
        value instanceof Masked ? this.#reshaped(key, value, raw[key], serialize) : value;
    }
    return result;
  }

  #reshaped(key: string, record: Masked, raw: unknown, serialize?: SerializerFn): unknown {
    const copy: unknown = Object.defineProperty({ ...record }, 'raw', { value: raw });
    if (serialize === undefined) return copy;
    return this.attempt(`serializers.${key}`, (): unknown => serialize(copy));
  }
}

/** The correlation id and the reply's headers follow, where they were copies of the earlier id. */
function replaceRequestId(exchange: Exchange, id: string | undefined): void {
  if (id === undefined) return;
  const { context, ctx } = exchange;
  const earlier = context.requestId;
  context.requestId = id;
  if (context.correlationId === earlier) context.correlationId = id;
  for (const name of exchange.keptHeaders) {
    if (!ctx.res.headersSent && ctx.res.getHeader(name) === earlier) ctx.res.setHeader(name, id);
  }
}
