import { json } from 'node:stream/consumers';
import { serve } from './server.js';

export interface ReceivedSpan {
  service: string;
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  name: string;
}

/** An OTLP receiver for traces in JSON, with the settings that send them to it. */
export async function receiveSpans() {
  const spans: ReceivedSpan[] = [];
  const url = await serve(async (request, response) => {
    const { resourceSpans = [] }: any = await json(request).catch(() => ({}));
    for (const { resource, scopeSpans } of resourceSpans) {
      const { value } = resource.attributes.find(({ key }: any) => key === 'service.name');
      const own = scopeSpans.flatMap((scope: any) => scope.spans);
      spans.push(...own.map((span: object) => ({ ...span, service: value.stringValue })));
    }
    response.writeHead(200, { 'content-type': 'application/json' }).end('{}');
  });
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: url,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
    OTEL_BSP_SCHEDULE_DELAY: '500',
  };
  return { spans, env };
}
