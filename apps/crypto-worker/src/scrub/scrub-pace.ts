import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import type { Pace } from '#libs/domain/goods';
import { pause, SECOND_MS } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';

/** What opening a file and recording its check cost, or tiny files would be read without a rest. */
const BYTES_FOR_A_FILE = 256 * 1024;
const SHORTEST_REST_MS = 10;

/** One allowance for all of this process's background reading. */
@Injectable()
export class ScrubPace {
  private readonly read: Counter;
  private busyUntil = 0;

  constructor(
    private readonly settings: Settings,
    metrics: Metrics,
  ) {
    this.read = metrics.counter('scrub_bytes_total', 'Bytes of goods read by the scrub', {});
  }

  /** Resolves when it is the next file's turn, with the pace for that file. */
  async nextFile(signal: AbortSignal): Promise<Pace> {
    await this.spend(BYTES_FOR_A_FILE, signal);
    return ({ length }) => {
      this.read.inc(length);
      return this.spend(length, signal);
    };
  }

  async spend(bytes: number, signal: AbortSignal): Promise<void> {
    const now = performance.now();
    const costMs = (bytes / this.settings.scrubBytesPerSecond) * SECOND_MS;
    this.busyUntil = Math.max(this.busyUntil, now) + costMs;
    if (this.busyUntil - now >= SHORTEST_REST_MS) await pause(this.busyUntil - now, signal);
    signal.throwIfAborted();
  }
}
