import { backoffMs, pause, SECOND_MS } from '#libs/kernel';
import { warn } from '../terminal.js';

const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 2 * SECOND_MS;

/** Paces the retries at something that is down, and speaks only when it goes and comes back. */
export class RetryBackoff {
  private failures = 0;

  constructor(private readonly subject: string) {}

  async wait(cause: string, signal: AbortSignal, atLeastSeconds = 0): Promise<void> {
    if (this.failures === 0)
      warn(`${this.subject} is not serving (${cause}). Waiting for it; no event is lost.`);
    const waitMs = backoffMs(++this.failures, FIRST_WAIT_MS, LONGEST_WAIT_MS);
    await pause(Math.max(waitMs, atLeastSeconds * SECOND_MS), signal);
  }

  end(): void {
    if (this.failures > 0) warn(`${this.subject} is back.`);
    this.failures = 0;
  }
}
