import type { IncomingHttpHeaders } from 'node:http';
import type { Dispatcher } from 'undici';

/** How far the host may get ahead of the reader. */
export const READ_AHEAD_BYTES = 512 * 1024;
/** A chunk takes memory however short it is. */
const READ_AHEAD_CHUNKS = 256;

/**
 * Receives one response. undici's own body stream pauses the socket on a body's last chunk too, and
 * then fails a body that arrived whole if the host closes the connection before it is read.
 */
export class ResponseHandler implements Dispatcher.DispatchHandler {
  status = 0;
  headers: IncomingHttpHeaders = {};
  isComplete = false;
  /** undici's handler, through which a signal cancels the request, connected or not. */
  abortHandler: Dispatcher.DispatchHandler | undefined;
  private readonly chunks: Buffer[] = [];
  private unreadBytes = 0;
  private remainingBytes = Infinity;
  private controller: Dispatcher.DispatchController | undefined;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly onConnected: () => void) {}

  /** Resolves when more has arrived, or the response has ended in either way. */
  progress(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  /** The next chunk of the body, if one has arrived. */
  take(): Buffer | undefined {
    const chunk = this.chunks.shift();
    this.unreadBytes -= chunk?.length ?? 0;
    if (this.chunks.length === 0) this.controller?.resume();
    return chunk;
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  /** Closes the connection, unless the response is complete and it can be used again. */
  drop(): void {
    if (!this.isComplete) this.controller?.abort(new Error('The answer is not wanted'));
  }

  fail(error: Error): void {
    this.failure ??= error;
    this.wake?.();
  }

  onRequestStart(controller: Dispatcher.DispatchController, context: unknown): void {
    this.controller = controller;
    this.onConnected();
    this.abortHandler?.onRequestStart?.(controller, context);
  }

  onResponseStart(_: unknown, status: number, headers: IncomingHttpHeaders): void {
    if (status < 200) return;
    this.status = status;
    this.headers = headers;
    this.remainingBytes = Number(headers['content-length'] ?? Infinity);
    this.wake?.();
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    // Resuming the parser gives an empty one.
    if (chunk.length === 0) return;
    this.chunks.push(chunk);
    this.unreadBytes += chunk.length;
    this.remainingBytes -= chunk.length;
    const isFull = this.unreadBytes >= READ_AHEAD_BYTES || this.chunks.length >= READ_AHEAD_CHUNKS;
    if (isFull && this.remainingBytes > 0) controller.pause();
    this.wake?.();
  }

  onResponseEnd(): void {
    this.isComplete = true;
    this.wake?.();
  }

  onResponseError(_: unknown, error: Error): void {
    this.fail(error);
  }
}

/** Sends a request's response to the `ResponseHandler` that is its `opaque`. */
export const useResponseHandler: Dispatcher.DispatcherComposeInterceptor =
  (dispatch) => (options, handler) => {
    const { opaque } = options as Dispatcher.RequestOptions<ResponseHandler> & {
      opaque: ResponseHandler;
    };
    opaque.abortHandler = handler;
    return dispatch(options, opaque);
  };
