import { entryOf } from '#libs/kernel';

export interface Attempt {
  /** Resolves with whether the endpoint took it promptly. Never rejects. */
  make(): Promise<boolean>;
  /** Called instead, if the attempt is not to be made now. */
  giveBack(): void;
}

interface Lane {
  running: number;
  waiting: Attempt[];
}

/**
 * Lets only so many attempts run in each lane, and begins the next as one ends. Attempts wait only behind
 * prompt ones: after any other they are given back, to take their turn under the breaker's eye.
 */
export class Turnstile {
  private readonly lanes = new Map<string, Lane>();

  constructor(private readonly width: number) {}

  enter(name: string, attempt: Attempt): void {
    const lane = entryOf(this.lanes, name, () => ({ running: 0, waiting: [] }));
    lane.waiting.push(attempt);
    if (lane.running < this.width) void this.serve(name, lane);
  }

  private async serve(name: string, lane: Lane): Promise<void> {
    lane.running += 1;
    for (let attempt; (attempt = lane.waiting.shift());) {
      if (await attempt.make()) continue;
      for (const waiting of lane.waiting.splice(0)) waiting.giveBack();
    }
    lane.running -= 1;
    if (lane.running === 0) this.lanes.delete(name);
  }
}
