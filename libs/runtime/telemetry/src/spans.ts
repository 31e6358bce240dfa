import {
  type Attributes,
  ROOT_CONTEXT,
  type Span,
  type SpanContext,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import { currentContext, withContext } from '#libs/kernel';

export { SpanKind };

const TRACEPARENT = /^00-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-([0-9a-f]{2})$/;

// A span's parent travels as text in the work context, as it does in headers and in events. So nothing
// is patched, and with tracing off a span costs one test of this variable.
let tracer: Tracer | undefined;

export interface SpanStart {
  name: string;
  kind?: SpanKind;
  /** Ids and templates. Never a URL, which may hold a link's token. */
  attributes?: Attributes;
}

export interface OpenSpan {
  span: Span;
  traceparent: string;
}

export function useTracer(next: Tracer | undefined): void {
  tracer = next;
}

export function isTracing(): boolean {
  return tracer !== undefined;
}

export function parseTraceparent(text: string | undefined): SpanContext | undefined {
  const [, traceId, spanId, flags] = TRACEPARENT.exec(text ?? '') ?? [];
  if (!traceId || !spanId || !flags) return undefined;
  return { traceId, spanId, traceFlags: Number.parseInt(flags, 16) & 1, isRemote: true };
}

/** Undefined while tracing is off. The caller ends the span. */
export function openSpan(
  { name, ...options }: SpanStart,
  parent: string | undefined,
): OpenSpan | undefined {
  if (!tracer) return undefined;
  const known = parseTraceparent(parent);
  const span = tracer.startSpan(
    name,
    options,
    known ? trace.setSpanContext(ROOT_CONTEXT, known) : ROOT_CONTEXT,
  );
  const { traceId, spanId, traceFlags } = span.spanContext();
  return { span, traceparent: `00-${traceId}-${spanId}-0${traceFlags & 1}` };
}

export function markFailed(span: Span | undefined, type: string): void {
  span?.setAttribute('error.type', type).setStatus({ code: SpanStatusCode.ERROR });
}

/** Runs the work in a child of the current span. */
export function inSpan<Result>(
  start: SpanStart,
  work: (span?: Span) => Promise<Result>,
): Promise<Result> {
  const context = currentContext();
  const opened = openSpan(start, context?.traceparent);
  if (!opened) return work();
  const { span, traceparent } = opened;
  return withContext({ actor: 'operator', ...context, traceparent }, async () => {
    try {
      return await work(span);
    } catch (error) {
      markFailed(span, error instanceof Error ? error.name : 'Error');
      throw error;
    } finally {
      span.end();
    }
  });
}
