import type { Log } from './log.js';

/**
 * How much of the log is committed, and so can be read. The writer checks revisions against all
 * that is written, so it can report a conflict with an event that nobody can read yet.
 */
export class Commits {
  length: number;
  delayMs = 0;
  onGrowth: (() => void) | undefined;
  private isHeld = false;
  private readonly waiting: { length: number; notBefore: number; then: () => void }[] = [];

  constructor(private readonly log: Log) {
    this.length = log.entries.length;
  }

  get pending(): number {
    return this.waiting.length;
  }

  /** Commits all that is written by now. Commits keep the log's order, so one delays the next. */
  commit(then: () => void = () => undefined): void {
    const notBefore = performance.now() + this.delayMs;
    this.waiting.push({ length: this.log.entries.length, notBefore, then });
    if (this.waiting.length === 1) this.advance();
  }

  hold(): void {
    this.isHeld = true;
  }

  release(): void {
    this.isHeld = false;
    this.advance();
  }

  private advance(): void {
    for (let next = this.waiting[0]; next && !this.isHeld; next = this.waiting[0]) {
      const earlyMs = next.notBefore - performance.now();
      if (earlyMs > 0) {
        setTimeout(() => this.advance(), earlyMs);
        return;
      }
      this.waiting.shift();
      this.length = next.length;
      this.onGrowth?.();
      next.then();
    }
  }
}
