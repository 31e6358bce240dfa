import { EventEmitter } from 'node:events';
import { OutboundError } from './outbound-error.js';

export interface CallLimits {
  /** The longest wait for a response's headers, connecting included, or for more of its body. */
  idleTimeoutMs: number;
  /** The longest time for everything: redirects, the body, and the time its reader takes. */
  totalTimeoutMs: number;
  /** The longest wait for each connection, its TLS handshake included. */
  connectTimeoutMs?: number;
  signal?: AbortSignal;
}

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Stops one call when its time is up or its caller gives up. undici's own timeouts are of no use
 * here: they tick twice a second, and the one for connecting cannot differ between requests.
 */
export class CallTimeouts {
  /** undici takes an emitter for a signal, and one costs a fraction of an `AbortController`. */
  readonly signal = new EventEmitter();
  private readonly totalTimer: NodeJS.Timeout;
  private readonly onCallerAbort = (): void => this.stop(this.limits.signal?.reason);
  private connectTimer: NodeJS.Timeout | undefined;
  private stopReason: unknown;
  private isStopped = false;
  isReleased = false;

  constructor(
    /** Whom the call is waiting for. It changes with each redirect. */
    public host: string,
    private readonly limits: CallLimits,
  ) {
    this.totalTimer = this.stopAfter(limits.totalTimeoutMs, 'did not finish answering within');
    limits.signal?.addEventListener('abort', this.onCallerAbort);
  }

  /** Waits for the other side. Only this time counts as idle, not the time between two waits. */
  async waitFor<Result>(pending: Promise<Result>): Promise<Result> {
    const idleTimer = this.stopAfter(this.limits.idleTimeoutMs, 'sent nothing for');
    try {
      return await pending;
    } finally {
      clearTimeout(idleTimer);
    }
  }

  /** Returns what to call once there is a connection. */
  awaitConnection(): () => void {
    const { connectTimeoutMs } = this.limits;
    if (connectTimeoutMs)
      this.connectTimer = this.stopAfter(connectTimeoutMs, 'took no connection within');
    return () => clearTimeout(this.connectTimer);
  }

  /** The first reason given is the one that the call fails with. */
  stop(reason: unknown): void {
    if (this.isStopped) return;
    this.stopReason = reason;
    this.isStopped = true;
    this.signal.emit('abort');
    this.release();
  }

  throwIfStopped(): void {
    if (this.isStopped) throw this.stopReason;
  }

  release(): void {
    this.isReleased = true;
    clearTimeout(this.totalTimer);
    clearTimeout(this.connectTimer);
    this.limits.signal?.removeEventListener('abort', this.onCallerAbort);
  }

  private stopAfter(durationMs: number, problem: string): NodeJS.Timeout {
    const timeOut = (): void => {
      const message = `Timed out: ${this.host} ${problem} ${durationMs / 1000} s.`;
      this.stop(new OutboundError('timeout', message));
    };
    return setTimeout(timeOut, Math.min(durationMs, LONGEST_TIMER_MS));
  }
}
