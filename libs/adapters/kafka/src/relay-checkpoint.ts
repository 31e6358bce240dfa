import { LOG_START, type Position } from '#libs/ports';
import { commitOffsets } from './group/commit.js';
import type { Seat } from './group/member.js';

/** Its owner is the one relay that publishes, and its committed offset carries the checkpoint. */
export const LEADER_PARTITION = 0;

/**
 * How much of the log the topic holds. It is stored as `<topic id> <position>` in the metadata of
 * an offset, so Kafka deletes it with the topic, and one that is written too late is recognised.
 */
export class RelayCheckpoint {
  private saved: Position;

  private constructor(
    private readonly seat: Seat,
    /** Everything up to here has been acknowledged. */
    public position: Position,
  ) {
    this.saved = position;
  }

  static async load(seat: Seat): Promise<RelayCheckpoint> {
    const { run, topic, coordinator } = seat;
    const notes = await run.call(coordinator.notes(topic.name, [LEADER_PARTITION]));
    const note = notes.get(LEADER_PARTITION);
    const prefix = `${topic.id} `;
    return new RelayCheckpoint(
      seat,
      note?.startsWith(prefix) ? note.slice(prefix.length) : LOG_START,
    );
  }

  /** Never rejects. A save that a rebalance refuses is left to the next one. */
  async save(): Promise<void> {
    const { position } = this;
    if (position === this.saved) return;
    const { topic } = this.seat;
    const metadata = `${topic.id} ${position}`;
    const commit = { topic: topic.name, partition: LEADER_PARTITION, offset: '0', metadata };
    if (await commitOffsets(this.seat, [commit])) this.saved = position;
  }
}
