export interface TimerId {
  /** The name of the projection that sets the timer. */
  queue: string;
  /** Timers that compete for one outside party share a lane, which limits their concurrency. */
  lane: string;
  key: string;
}

export interface Timer extends TimerId {
  /** Milliseconds since the Unix epoch. */
  dueAt: number;
}

export interface ClaimedTimer extends Timer {
  /** Names this claim. With a token that has been superseded, `renew` and `finish` do nothing. */
  token: string;
}

export interface ClaimRequest {
  queue: string;
  lane: string;
  now: number;
  leaseUntil: number;
  limit: number;
}

/**
 * Durable timers. Projections set and clear them through `ViewStore.commit`; workers claim them
 * here. A timer can be claimed once it is due and no lease on it is running. Setting a timer that
 * is claimed changes its time and leaves the lease alone.
 */
export abstract class Timers {
  /** Up to `limit` lanes that have a timer to claim, the longest waiting first. */
  abstract dueLanes(queue: string, now: number, limit: number): Promise<string[]>;

  /** The earliest time later than `now` at which a lane with nothing to claim gets something. */
  abstract nextDueAt(queue: string, now: number): Promise<number | undefined>;

  /** Leases the lane's earliest claimable timers. */
  abstract claim(request: ClaimRequest): Promise<ClaimedTimer[]>;

  /** Extends the lease. Resolves false if the timer was cleared or someone else has claimed it. */
  abstract renew(timer: ClaimedTimer, leaseUntil: number): Promise<boolean>;

  /**
   * Ends the lease. A timer that was set again since the claim stays as it was set; any other is
   * moved to `againAt`, or removed if there is none.
   */
  abstract finish(timer: ClaimedTimer, againAt?: number): Promise<void>;

  /** Calls the listener after a commit sets a timer in the queue. A hint: workers also poll. */
  abstract watch(queue: string, listener: () => void): Disposable;
}
