import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock, every, SECOND_MS, withContext } from '#libs/kernel';
import { Leases } from '#libs/ports';

const LEASE_MS = 15 * SECOND_MS;

/** Keeps replicas from doing the same background work at once. A lost lease only costs a repeat. */
@Injectable()
export class Turns {
  private readonly holder = randomUUID();

  constructor(
    private readonly leases: Leases,
    private readonly clock: Clock,
  ) {}

  /** Resolves undefined, with nothing done, while another replica is at it or once this one stops. */
  async take<Result>(
    name: string,
    shutdown: AbortSignal,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> {
    if (shutdown.aborted || !(await this.hold(name))) return undefined;
    const renewal = every(LEASE_MS / 3, async () => {
      await this.hold(name).catch(() => false);
    });
    try {
      return await withContext({ actor: 'service:crypto-worker' }, work);
    } catch (error) {
      if (error !== shutdown.reason) throw error;
      return undefined;
    } finally {
      renewal[Symbol.dispose]();
      await this.leases.release(name, this.holder);
    }
  }

  private hold(name: string): Promise<boolean> {
    const now = this.clock.now();
    return this.leases.hold(name, this.holder, now, now + LEASE_MS);
  }
}
