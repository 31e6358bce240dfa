import type { IncomingHttpHeaders } from 'node:http';
import type { Dispatcher } from 'undici';

/** How far the host may get ahead of the reader. */
export const READ_AHEAD_BYTES = 512 * 1024;
/** Each takes memory however short it is. */
const READ_AHEAD_CHUNKS = 256;

/**
 * One response as it arrives. undici's own body is a stream that stops and starts the socket for
 * each chunk, which costs more than receiving it.
 */
export class Answer implements Dispatcher.DispatchHandler {
  status = 0;
  headers: IncomingHttpHeaders = {};
  isComplete = false;
  /** undici's handler, through which a signal cancels the request, connected or not. */
  canceller: Dispatcher.DispatchHandler | undefined;
  private readonly chunks: Buffer[] = [];
  private unreadBytes = 0;
  private awaitedBytes = Infinity;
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
    this.canceller?.onRequestStart?.(controller, context);
  }

  onResponseStart(_: unknown, status: number, headers: IncomingHttpHeaders): void {
    if (status < 200) return;
    this.status = status;
    this.headers = headers;
    this.awaitedBytes = Number(headers['content-length'] ?? Infinity);
    this.wake?.();
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    // Resuming the parser gives an empty one.
    if (chunk.length === 0) return;
    this.chunks.push(chunk);
    this.unreadBytes += chunk.length;
    this.awaitedBytes -= chunk.length;
    // Paused on the last chunk, undici has not yet marked the response as complete. If the host then
    // closes the connection, as it does with an idle one, undici fails a body that arrived whole.
    if (this.isFullWith(chunk) && this.awaitedBytes > 0) controller.pause();
    this.wake?.();
  }

  onResponseEnd(): void {
    this.isComplete = true;
    this.wake?.();
  }

  onResponseError(_: unknown, error: Error): void {
    this.fail(error);
  }

  private isFullWith({ buffer }: Buffer): boolean {
    if (this.unreadBytes >= READ_AHEAD_BYTES || this.chunks.length >= READ_AHEAD_CHUNKS)
      return true;
    // A chunk keeps all of its buffer in memory.
    return buffer.byteLength > READ_AHEAD_BYTES && buffer !== this.chunks[0]?.buffer;
  }
}

/** Has a request's response go to the `Answer` that is its `opaque`. */
export const intoAnswer: Dispatcher.DispatcherComposeInterceptor =
  (dispatch) => (options, handler) => {
    const { opaque: answer } = options as Dispatcher.RequestOptions<Answer> & { opaque: Answer };
    answer.canceller = handler;
    return dispatch(options, answer);
  };
