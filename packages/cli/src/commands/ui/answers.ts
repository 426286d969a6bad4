// What the page gets from the server. Every text in it has been through `safeText`.
import type { ErrorReport } from '../../analysis/errors.js';
import type { FieldReport } from '../../analysis/fields.js';
import type { Report } from '../stats/routes.js';
import type { Body } from '../trace/bodies.js';
import type { Tone } from '../trace/rows.js';

export interface Status {
  /** `live` has read all that there is, and waits for more. */
  state: 'reading' | 'live' | 'done' | 'failed';
  sources: string[];
  lines: number;
  readBytes: number;
  totalBytes?: number;
  fault?: string;
}

/** A request, or a line outside any. */
export interface Summary {
  row: number;
  time?: number;
  tone: Tone;
  /** The status, or the level of a line. */
  result: string;
  method?: string;
  /** The URL, or the message of a line. */
  title: string;
  operation?: string;
  ms?: number;
  /** The first error, or the code of a refusal. */
  trouble?: string;
  service?: string;
  instance?: string;
}

export interface Side {
  headers: [name: string, value: string][];
  body?: Body;
}

export interface Detail {
  summary: Summary;
  facts: [name: string, value: string][];
  request?: Side;
  response?: Side;
  /** With its stack and its causes. */
  error: string[];
  lines: {
    time?: number;
    tone: Tone;
    level: string;
    message: string;
    note: string;
    errors: string[];
  }[];
  /** `from` and `to` are shares of the whole. */
  waterfall: {
    depth: number;
    service: string;
    label: string;
    result: string;
    tone: Tone;
    ms?: number;
    from: number;
    to: number;
  }[];
  shortfall?: string;
  curl?: { lines: string[]; notes: string[] };
  raw: string[];
}

export interface Chart {
  stepMs: number;
  /** The start of each bucket. */
  times: number[];
  requests: number[];
  errors: number[];
  p50: (number | null)[];
  p95: (number | null)[];
}

export interface Answers {
  status: Status;
  requests: { total: number; rows: Summary[] };
  request: Detail;
  chart: Chart | null;
  routes: Report;
  errors: ErrorReport;
  /** `surveyed` is there if only that many of the newest rows were read. */
  fields: FieldReport & { surveyed?: number };
}
