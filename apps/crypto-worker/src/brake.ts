import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Injectable } from '@nestjs/common';
import { pause, SECOND_MS } from '#libs/kernel';
import { Traffic } from '#libs/runtime/http';

const LOOK_EVERY_MS = 2;
const STALL_NANOSECONDS = 7e6;
/** Each stall adds a millisecond of rest for this many bytes. */
const BYTES_FOR_A_REST = 1024 * 1024;
const MOST_STALLS = 4;
/** Slowly, since only another stall can show that the rests have become too short. */
const FORGET_A_STALL_IN_MS = 4 * SECOND_MS;

/**
 * Slows the intake of goods for as long as requests meet stalls beside it. A low priority is no help under
 * a CPU quota, as of a container or a virtual machine: once that is used up, every thread is stopped.
 */
@Injectable()
export class Brake {
  private readonly delays = monitorEventLoopDelay({ resolution: LOOK_EVERY_MS });
  private files = 0;
  private stalls = { count: 0, lastAt: 0 };
  private owedMs = 0;
  /** Shared, or the other files would use the time that one leaves. */
  private rest: Promise<void> | undefined;

  constructor(private readonly traffic: Traffic) {}

  async *applyTo(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    // Looking for stalls wakes the loop, which an idle process should be spared.
    if (this.files++ === 0) {
      this.delays.reset();
      this.delays.enable();
    }
    try {
      for await (const chunk of content) {
        yield chunk;
        this.owe((this.recentStalls() * chunk.length) / BYTES_FOR_A_REST);
        if (this.rest) await this.rest;
      }
    } finally {
      if (--this.files === 0) this.delays.disable();
    }
  }

  /** None while there is no request to hold up. */
  private recentStalls(): number {
    const hasStalled = this.delays.max > STALL_NANOSECONDS;
    if (hasStalled) this.delays.reset();
    if (!this.traffic.isPresent) return 0;
    const now = performance.now();
    const left = Math.max(0, this.stalls.count - (now - this.stalls.lastAt) / FORGET_A_STALL_IN_MS);
    if (!hasStalled) return left;
    this.stalls = { count: Math.min(left + 1, MOST_STALLS), lastAt: now };
    return this.stalls.count;
  }

  private owe(restMs: number): void {
    this.owedMs += restMs;
    // Timers know only whole milliseconds.
    const wholeMs = Math.floor(this.owedMs);
    if (this.rest || wholeMs === 0) return;
    this.owedMs -= wholeMs;
    this.rest = pause(wholeMs).finally(() => (this.rest = undefined));
  }
}
