import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock, every, Logger, SECOND_MS } from '#libs/kernel';
import { Leases } from '#libs/ports';

export const LEASE_MS = 15 * SECOND_MS;

/** Shows other replicas that some work is running. No safety rests on a lease, so an outage stops nothing. */
@Injectable()
export class LeaseKeeper {
  private readonly holder = randomUUID();

  constructor(
    private readonly leases: Leases,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** Holds and renews the lease until the work ends. Skips the work if another replica holds it. */
  async run<Result>(name: string, work: () => Promise<Result>): Promise<Result | undefined> {
    const warn = (err: unknown): void =>
      this.logger.warn({ err, lease: name }, 'lease not updated');
    const hold = (now = this.clock.now()): Promise<unknown> =>
      this.leases.hold(name, this.holder, now, now + LEASE_MS).catch(warn);
    if ((await hold()) === false) return undefined;
    const renewal = every(LEASE_MS / 3, async () => {
      await hold();
    });
    try {
      return await work();
    } finally {
      renewal[Symbol.dispose]();
      await this.leases.release(name, this.holder).catch(warn);
    }
  }
}
