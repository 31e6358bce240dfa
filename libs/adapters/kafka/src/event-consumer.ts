import type { Batch, EachBatchPayload } from 'kafkajs';
import { decodeEnvelope } from '#libs/contracts';
import { every, type Logger } from '#libs/kernel';
import type { BatchHandler, StoredEvent } from '#libs/ports';
import type { PartitionHandler, Membership } from './group/membership.js';
import { committedMetadata } from './group/offsets.js';
import { HandledOffsets } from './handled-offsets.js';
import { topicIdIn } from './record-batches.js';

/** After a crash the group sees this much again. */
const SAVE_EVERY_MS = 1000;

/** Hands a member's partitions to a handler: side by side, and one batch at a time from each. */
export class EventConsumer implements PartitionHandler {
  private readonly inProgress = new Set<Promise<void>>();
  private offsetsChecked: Promise<void> = Promise.resolve();
  private readonly handled: HandledOffsets;
  private readonly saving: Disposable;

  constructor(
    private readonly membership: Membership,
    private readonly handler: BatchHandler,
    private readonly logger: Logger,
  ) {
    this.handled = new HandledOffsets(membership);
    this.saving = every(SAVE_EVERY_MS, () => this.handled.save());
  }

  assigned(partitions: number[]): void {
    this.handled.keepOnly(partitions);
    if (partitions.length === 0) return;
    this.offsetsChecked = this.rewindOutdated(partitions).catch((error: unknown) =>
      this.membership.lifecycle.kafkaFailed(error),
    );
  }

  async handle(payload: EachBatchPayload): Promise<void> {
    await this.offsetsChecked;
    if (payload.isStale()) return;
    if (this.membership.lifecycle.stopping.aborted) {
      // Otherwise the refused batch would be fetched over and over until the others are done.
      payload.pause();
      return;
    }
    const work = this.deliver(payload);
    this.inProgress.add(work);
    await work.finally(() => this.inProgress.delete(work));
  }

  async finish(): Promise<void> {
    await Promise.allSettled(this.inProgress);
    this.saving[Symbol.dispose]();
    await this.handled.save();
  }

  /**
   * Kafka drops a deleted topic's offsets, but a member that was busy meanwhile can commit an old
   * one to the new topic. An offset with no metadata was set by an operator, and stands.
   */
  private async rewindOutdated(partitions: number[]): Promise<void> {
    const { topic, consumer } = this.membership;
    for (const [partition, topicId] of await committedMetadata(this.membership)) {
      if (topicId === topic.id || !partitions.includes(partition)) continue;
      consumer.seek({ topic: topic.name, partition, offset: '0' });
    }
  }

  private async deliver(payload: EachBatchPayload): Promise<void> {
    const { batch } = payload;
    if (!(await this.isFromOwnTopic(batch))) return;
    try {
      const events = this.decode(batch);
      if (events.length > 0) await this.handler(events);
    } catch (error) {
      this.membership.lifecycle.fail(error);
      return;
    }
    payload.resolveOffset(batch.lastOffset());
    this.handled.advance(batch.partition, batch.lastOffset());
  }

  /** A fetch may have continued at its old offset in a topic that was replaced meanwhile. */
  private async isFromOwnTopic({ messages }: Batch): Promise<boolean> {
    const { lifecycle, topic } = this.membership;
    if (messages.every((message) => topicIdIn(message) === topic.id)) return true;
    try {
      await lifecycle.call(topic.assertExists());
      return true;
    } catch (error) {
      lifecycle.kafkaFailed(error);
      return false;
    }
  }

  private decode({ topic, partition, messages }: Batch): StoredEvent[] {
    return messages.flatMap(({ value, offset }) => {
      if (this.handled.includes(partition, offset)) return [];
      const event = value && decodeEnvelope(value.toString());
      if (event) return [event];
      const fields = { group: this.membership.groupId, topic, partition, offset };
      this.logger.error(fields, 'kafka record is not an event; skipped it');
      return [];
    });
  }
}
