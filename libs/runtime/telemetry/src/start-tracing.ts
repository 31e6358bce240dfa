import { diag, DiagLogLevel, trace } from '@opentelemetry/api';
import { type Logger, SECOND_MS, withTimeout } from '#libs/kernel';
import { useTracer } from './spans.js';

const FLUSH_WITHIN_MS = 3 * SECOND_MS;

/** Does nothing, and loads nothing, unless the standard OTEL_* variables name somewhere to send spans. */
export async function startTracing(
  service: string,
  version: string,
  logger: Logger,
): Promise<AsyncDisposable | undefined> {
  const { env } = process;
  const endpoints = [env.OTEL_EXPORTER_OTLP_ENDPOINT, env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT];
  if (!endpoints.some(Boolean) || env.OTEL_SDK_DISABLED === 'true') return undefined;

  const { startNodeSdk } = await import('@opentelemetry/sdk-node');
  const sdk = startNodeSdk({
    logLevel: 'error',
    resourceAttributes: {
      'service.name': env.OTEL_SERVICE_NAME ?? service,
      'service.namespace': 'itpay',
      'service.version': version,
    },
    // Metrics are scraped and logs go to standard error, so only spans are sent.
    metricReaders: [],
    logRecordProcessors: [],
    propagators: [],
  });
  reportFailuresTo(logger);
  useTracer(trace.getTracer('itpay-gateway', version));
  return {
    async [Symbol.asyncDispose]() {
      useTracer(undefined);
      // A collector that is down must not hold up the shutdown.
      const tooSlow = (): Error => new Error('Too slow');
      await withTimeout(sdk.shutdown(), FLUSH_WITHIN_MS, tooSlow).catch(() => undefined);
    },
  };
}

/** The SDK would write to the console, in among lines that must all be JSON. */
function reportFailuresTo(logger: Logger): void {
  const report = (cause: string): void => logger.warn({ cause }, 'tracing failed');
  diag.setLogger(
    { error: report, warn: report, info: report, debug: report, verbose: report },
    { logLevel: DiagLogLevel.ERROR, suppressOverrideMessage: true },
  );
}
