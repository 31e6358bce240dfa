import { commitOffsets } from './group/offsets.js';
import type { Membership } from './group/membership.js';

/** How far a member has handled each partition. Kafka is told now and then, not after each batch. */
export class HandledOffsets {
  private readonly next = new Map<number, bigint>();
  private readonly unsaved = new Set<number>();
  private saving: Promise<void> = Promise.resolve();

  constructor(private readonly membership: Membership) {}

  /** After a rebalance Kafka hands out again what was handled since the last save. */
  includes(partition: number, offset: string): boolean {
    return BigInt(offset) < (this.next.get(partition) ?? 0n);
  }

  advance(partition: number, lastOffset: string): void {
    if (this.includes(partition, lastOffset)) return;
    this.next.set(partition, BigInt(lastOffset) + 1n);
    this.unsaved.add(partition);
  }

  /** Kafka would take a commit for any partition, and set its new owner back. */
  keepOnly(partitions: number[]): void {
    for (const partition of this.unsaved) {
      if (!partitions.includes(partition)) this.unsaved.delete(partition);
    }
  }

  /** Never rejects. A save that a rebalance refuses is left to the next one. */
  save(): Promise<void> {
    return (this.saving = this.saving.then(() => this.commit()));
  }

  private async commit(): Promise<void> {
    if (this.unsaved.size === 0) return;
    const { topic } = this.membership;
    const commits = Array.from(this.unsaved, (partition) => ({
      topic: topic.name,
      partition,
      offset: String(this.next.get(partition)),
      metadata: topic.id,
    }));
    if (!(await commitOffsets(this.membership, commits))) return;
    for (const { partition, offset } of commits) {
      if (String(this.next.get(partition)) === offset) this.unsaved.delete(partition);
    }
  }
}
