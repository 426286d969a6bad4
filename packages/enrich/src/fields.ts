export interface RequestBodyInfo {
  /** The declared `Content-Length`. Absent for a chunked body. */
  size?: number;
  /** The media type, in lower case and without parameters. */
  contentType?: string;
}

export interface Product {
  name: string;
  version?: string;
}

/** From the `Sec-CH-UA…` headers. */
export interface ClientHints {
  brands?: Product[];
  mobile?: boolean;
  platform?: string;
  platformVersion?: string;
  model?: string;
}

/** What the client says about itself. None of it is verified. */
export interface ClientInfo {
  userAgent?: string;
  browser?: Product;
  os?: Product;
  device?: { type?: string; vendor?: string; model?: string };
  /** A crawler, a monitor or a tool such as curl. */
  bot: boolean;
  hints?: ClientHints;
  /** From `X-Client-Id`. */
  id?: string;
  /** From `X-Client-Version`. */
  version?: string;
}

export interface MachineInformation {
  hostname: string;
  pid: number;
  platform: string;
  arch: string;
  nodeVersion: string;
}

declare module '@koa-lantern/context' {
  interface RequestContext {
    /** Masked. Only the request target, if the host is missing or malformed. */
    requestUrl?: string;
    requestBody?: RequestBodyInfo;
    clientInfo?: ClientInfo;
    machineInformation?: Readonly<MachineInformation>;
    /** Masked, under lower-case names. */
    httpHeaders?: Record<string, string | string[]>;
    /** Masked. A repeated parameter is a list. */
    queryParameters?: Record<string, string | string[]>;
  }
}
