import { LOG_START, type Position } from '#libs/ports';
import { commitOffsets, committedMetadata } from './group/offsets.js';
import type { Membership } from './group/membership.js';

/** Its owner is the one relay that publishes, and its committed offset carries the checkpoint. */
export const LEADER_PARTITION = 0;

/**
 * How much of the log the topic holds. It is stored as `<topic id> <position>` in the metadata of
 * an offset, so Kafka deletes it with the topic, and one that is written too late is recognised.
 */
export class RelayCheckpoint {
  private saved: Position;

  private constructor(
    private readonly membership: Membership,
    /** Everything up to here has been acknowledged. */
    public position: Position,
  ) {
    this.saved = position;
  }

  static async load(membership: Membership): Promise<RelayCheckpoint> {
    const metadata = (await committedMetadata(membership)).get(LEADER_PARTITION);
    const prefix = `${membership.topic.id} `;
    return new RelayCheckpoint(
      membership,
      metadata?.startsWith(prefix) ? metadata.slice(prefix.length) : LOG_START,
    );
  }

  /** Never rejects. A save that a rebalance refuses is left to the next one. */
  async save(): Promise<void> {
    const { position } = this;
    if (position === this.saved) return;
    const { topic } = this.membership;
    const metadata = `${topic.id} ${position}`;
    const commit = { topic: topic.name, partition: LEADER_PARTITION, offset: '0', metadata };
    if (await commitOffsets(this.membership, [commit])) this.saved = position;
  }
}
