import { uptime } from 'node:os';
import { Clock, MINUTE_MS, SECOND_MS } from '#libs/kernel';

/** Time services correct a drift with smaller steps than this, and those are followed at once. */
const SMALLEST_JUMP_MS = MINUTE_MS;

export function agree(time: number, other: number): boolean {
  return Math.abs(time - other) < SMALLEST_JUMP_MS;
}

/** When the machine booted, on the monotonic clock. That clock stops in a sleep, and the uptime does not. */
function monotonicBoot(): number {
  return performance.now() - uptime() * SECOND_MS;
}

/**
 * The system clock, except just after that has jumped: then time runs on from before the jump, by the
 * monotonic clock. So nothing expires, closes or is deleted because of a wrong time. The hold
 * ends when the system clock returns, when it has stayed for `holdMs`, or at `accept`.
 */
export class SteadyClock extends Clock {
  /** The time at which the monotonic clock read zero. */
  private origin = this.systemTime() - performance.now();
  private boot = monotonicBoot();
  /** `endsAt` is on the monotonic clock. */
  private hold: { jumpMs: number; endsAt: number } | undefined;
  private knownPast = -Infinity;

  constructor(private readonly holdMs: number) {
    super();
  }

  override now(): number {
    const system = this.systemTime();
    const elapsed = performance.now();
    if (this.shouldHold(system, elapsed)) return Math.round(this.origin + elapsed);
    // A short sleep is followed as a small step, and must not be counted again at the next jump.
    if (system - elapsed - this.origin > SECOND_MS) this.boot = monotonicBoot();
    this.origin = system - elapsed;
    this.hold = undefined;
    return system;
  }

  /** How far the system clock is ahead during a hold, and otherwise zero. */
  get jumpMs(): number {
    this.now();
    return this.hold?.jumpMs ?? 0;
  }

  systemTime(): number {
    return super.now();
  }

  /** Ends a hold, in favour of the system clock. */
  accept(): void {
    this.origin = this.systemTime() - performance.now();
    this.hold = undefined;
  }

  /** Begins a hold anew, at a time that another process or an earlier run gave. */
  holdAt(time: number): void {
    this.origin = time - performance.now();
    this.hold = undefined;
    this.now();
  }

  /** That time has been seen before. While the clock is behind it, a jump past it is a correction. */
  expectAfter(time: number): void {
    this.knownPast = time;
  }

  private shouldHold(system: number, elapsed: number): boolean {
    if (agree(system, this.origin + elapsed)) return false;
    if (!this.hold || !agree(system, this.origin + elapsed + this.hold.jumpMs)) {
      this.countSleep();
      const expected = this.origin + elapsed;
      const isCorrection = expected < this.knownPast && this.knownPast <= system;
      if (isCorrection || agree(system, expected)) return false;
      this.hold = { jumpMs: Math.round(system - expected), endsAt: elapsed + this.holdMs };
    }
    return elapsed < this.hold.endsAt;
  }

  private countSleep(): void {
    const boot = monotonicBoot();
    if (this.boot - boot > SECOND_MS) this.origin += this.boot - boot;
    this.boot = boot;
  }
}
