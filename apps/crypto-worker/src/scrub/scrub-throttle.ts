import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import type { OnChunk } from '#libs/domain/goods';
import { pause, SECOND_MS } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';

/** Charged for opening a file and recording its check, so that tiny files are throttled too. */
const COST_PER_FILE_BYTES = 256 * 1024;
const MIN_PAUSE_MS = 10;

/** Limits the rate of all of this process's background reading. */
@Injectable()
export class ScrubThrottle {
  private readonly read: Counter;
  private busyUntil = 0;

  constructor(
    private readonly settings: Settings,
    metrics: Metrics,
  ) {
    this.read = metrics.counter('scrub_bytes_total', 'Bytes of goods read by the scrub', {});
  }

  /** Waits until another file may be read, and resolves with the callback for its chunks. */
  async nextFile(signal: AbortSignal): Promise<OnChunk> {
    await this.spend(COST_PER_FILE_BYTES, signal);
    return ({ length }) => {
      this.read.inc(length);
      return this.spend(length, signal);
    };
  }

  async spend(bytes: number, signal: AbortSignal): Promise<void> {
    const now = performance.now();
    const costMs = (bytes / this.settings.scrubBytesPerSecond) * SECOND_MS;
    this.busyUntil = Math.max(this.busyUntil, now) + costMs;
    if (this.busyUntil - now >= MIN_PAUSE_MS) await pause(this.busyUntil - now, signal);
    signal.throwIfAborted();
  }
}
