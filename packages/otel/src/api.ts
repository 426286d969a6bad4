// What we use of OpenTelemetry's API and core. With a plain import, an app that has neither could
// not be bundled, and nobody would check their versions.
import type * as Api from '@opentelemetry/api';
import type * as Core from '@opentelemetry/core';
import { loadBase } from './peers.js';

export const api: typeof Api = loadBase('api');
const core: typeof Core = loadBase('core');

export const {
  context,
  createContextKey,
  createNoopMeter,
  defaultTextMapGetter,
  isSpanContextValid,
  isValidSpanId,
  isValidTraceId,
  metrics,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  TraceFlags,
} = api;

export const {
  CompositePropagator,
  ExportResultCode,
  getRPCMetadata,
  suppressTracing,
  W3CBaggagePropagator,
  W3CTraceContextPropagator,
} = core;
