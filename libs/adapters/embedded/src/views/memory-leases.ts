import { type Lease, Leases } from '#libs/ports';

const MIN_SIZE_TO_PRUNE = 1024;

/** A lease ends with its process, and here there is only one, so none needs storing. */
export class MemoryLeases extends Leases {
  private readonly leases = new Map<string, Lease>();
  private pruneAt = MIN_SIZE_TO_PRUNE;

  get size(): number {
    return this.leases.size;
  }

  hold(name: string, holder: string, now: number, until: number): Promise<boolean> {
    if ((this.running(name, now)?.holder ?? holder) !== holder) return Promise.resolve(false);
    if (this.leases.size >= this.pruneAt) this.prune(now);
    this.leases.set(name, { holder, until });
    return Promise.resolve(true);
  }

  find(name: string, now: number): Promise<Lease | undefined> {
    return Promise.resolve(this.running(name, now));
  }

  release(name: string, holder: string): Promise<void> {
    if (this.leases.get(name)?.holder === holder) this.leases.delete(name);
    return Promise.resolve();
  }

  private running(name: string, now: number): Lease | undefined {
    const lease = this.leases.get(name);
    return lease && lease.until > now ? lease : undefined;
  }

  private prune(now: number): void {
    for (const [name, { until }] of this.leases) if (until <= now) this.leases.delete(name);
    this.pruneAt = Math.max(MIN_SIZE_TO_PRUNE, 2 * this.leases.size);
  }
}
