import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';

/**
 * For a stream that a handler makes after an interceptor has answered, Nest keeps each request as a value
 * of a `WeakMap`. V8 cannot drop those while they are young, so its pauses grow tenfold. No route here
 * has an interceptor.
 */
export function stopWatchingForLateStreams(): void {
  Object.assign(RouterExecutionContext.prototype, { settleHandlerStreams: () => undefined });
}
