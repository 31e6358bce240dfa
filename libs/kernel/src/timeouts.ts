/**
 * Time is counted in timer ticks, not read from a clock. A process that stalls, as under a CPU limit,
 * misses ticks, so its own stall is not taken for a slow server.
 */
const TICK_MS = 250;

/**
 * Rejects with `timedOut()` unless `pending` settles within about that long. The time starts again
 * whenever the count that `progress` returns has changed.
 */
export function withTimeout<Result>(
  pending: Promise<Result>,
  timeoutMs: number,
  timedOut: () => Error,
  progress: () => number = () => 0,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    let waitedMs = 0;
    let lastProgress = progress();
    const tick = (): void => {
      waitedMs = progress() === lastProgress ? waitedMs + TICK_MS : 0;
      lastProgress = progress();
      if (waitedMs < timeoutMs) return;
      clearInterval(timer);
      reject(timedOut());
    };
    const timer = setInterval(tick, Math.min(TICK_MS, timeoutMs));
    pending.finally(() => clearInterval(timer)).then(resolve, reject);
  });
}

export interface WatchdogOptions {
  /** The server is taken for dead once calls have waited this long and it has answered nothing. */
  silenceMs: number;
  /** Returns the error that the waiting calls then fail with. */
  onSilence(): Error;
  /** Sent after that much silence. It must settle by itself, and resolve only if the server answered. */
  ping?: { afterMs: number; send(): Promise<unknown> };
}

/** Tells a slow call from a dead server: calls may wait as long as it answers anything, if only a ping. */
export class Watchdog {
  private readonly calls = new Map<Promise<unknown>, (reason: unknown) => void>();
  private timer: NodeJS.Timeout | undefined;
  private silentMs = 0;
  private isPinging = false;

  constructor(private readonly options: WatchdogOptions) {}

  async watch<Result>(call: Promise<Result>): Promise<Result> {
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    call.then(resolve, reject);
    this.calls.set(promise, reject);
    this.timer ??= setInterval(() => this.tick(), TICK_MS).unref();
    try {
      const result = await promise;
      this.noteAnswer();
      return result;
    } finally {
      this.calls.delete(promise);
    }
  }

  noteAnswer(): void {
    this.silentMs = 0;
  }

  failCalls(reason: unknown): void {
    for (const reject of this.calls.values()) reject(reason);
  }

  /** Resolves once the calls that are waiting now have settled. */
  async drain(): Promise<void> {
    await Promise.allSettled(this.calls.keys());
  }

  private tick(): void {
    const { silenceMs, ping } = this.options;
    this.silentMs += TICK_MS;
    if (this.calls.size === 0 && !this.isPinging) {
      clearInterval(this.timer);
      this.timer = undefined;
      this.silentMs = 0;
    } else if (this.silentMs > silenceMs) {
      this.silentMs = 0;
      this.failCalls(this.options.onSilence());
    } else if (ping && this.silentMs > ping.afterMs && !this.isPinging) {
      this.isPinging = true;
      void ping
        .send()
        .then(() => this.noteAnswer())
        .catch(() => undefined)
        .finally(() => (this.isPinging = false));
    }
  }
}
