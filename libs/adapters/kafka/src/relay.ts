import { Partitioners, type Producer } from 'kafkajs';
import { every, type Logger } from '#libs/kernel';
import { type EventStore, LOG_START } from '#libs/ports';
import { unavailable } from './client/failures.js';
import { REQUEST_TIMEOUT_MS } from './client/kafka-client.js';
import type { PartitionHandler, Membership } from './group/membership.js';
import { recordBatches } from './record-batches.js';
import { LEADER_PARTITION, RelayCheckpoint } from './relay-checkpoint.js';

const SAVE_EVERY_MS = 1000;
const ALL_REPLICAS = -1;
/** Below the request's timeout, so that a broker can still say which replicas it lacks. */
const REPLICATION_TIMEOUT_MS = REQUEST_TIMEOUT_MS - 2000;

/**
 * Publishes the event log while this member leads its group.
 *
 * Leadership only saves duplicates. A relay starts from a position that was acknowledged and
 * sends nothing before all that precedes it is acknowledged. So however many run at once, an
 * event first appears after the earlier events of its stream.
 */
export class Relay implements PartitionHandler {
  private readonly producer: Producer;
  private term: AbortController | undefined;
  private terms: Promise<void> = Promise.resolve();

  constructor(
    private readonly membership: Membership,
    private readonly store: Pick<EventStore, 'head' | 'subscribe'>,
    private readonly logger: Logger,
  ) {
    this.producer = membership.kafka.producer({
      createPartitioner: Partitioners.DefaultPartitioner,
      allowAutoTopicCreation: false,
      // kafkajs reuses sequence numbers after a failed send, and Kafka would drop the next batch.
      idempotent: false,
    });
  }

  assigned(partitions: number[]): void {
    // The group is only for choosing a leader, so its members read nothing.
    this.membership.consumer.pause([{ topic: this.membership.topic.name }]);
    if (!partitions.includes(LEADER_PARTITION)) {
      this.resign();
    } else if (!this.term) {
      const { signal } = (this.term = new AbortController());
      this.terms = this.terms
        .then(() => this.lead(signal))
        .catch((error: unknown) => {
          if (!signal.aborted) this.membership.lifecycle.fail(error);
        });
    }
  }

  async finish(): Promise<void> {
    this.resign();
    await this.terms;
  }

  private resign(): void {
    this.term?.abort();
    this.term = undefined;
  }

  private async lead(term: AbortSignal): Promise<void> {
    await this.callKafka(this.producer.connect());
    const checkpoint = await this.callKafka(RelayCheckpoint.load(this.membership));
    const head = await this.store.head();
    if (checkpoint.position > head) {
      // As after a restore from a backup. Going on from there would skip the next events.
      const fields = { checkpoint: checkpoint.position, head };
      this.logger.warn(fields, 'kafka is ahead of the event store; publishing the log again');
      checkpoint.position = LOG_START;
    }
    term.throwIfAborted();
    this.logger.info(
      { topic: this.membership.topic.name, after: checkpoint.position },
      'relay leads',
    );

    await using saving = new AsyncDisposableStack();
    // A successor may be further on already, so only a member that is stopping saves once more.
    saving.defer(async () => {
      if (this.membership.lifecycle.stopping.aborted) await checkpoint.save();
    });
    saving.use(every(SAVE_EVERY_MS, () => checkpoint.save()));
    await this.publish(checkpoint, term);
  }

  private async publish(checkpoint: RelayCheckpoint, term: AbortSignal): Promise<void> {
    const { topic } = this.membership;
    const delivery = { topic: topic.name, acks: ALL_REPLICAS, timeout: REPLICATION_TIMEOUT_MS };
    for await (const events of this.store.subscribe(checkpoint.position, term)) {
      for (const { messages, lastPosition } of recordBatches(events, topic.id)) {
        if (term.aborted) return;
        // A topic made anew has to begin with the first event, not with this one.
        await this.callKafka(topic.assertExists());
        await this.callKafka(this.producer.send({ ...delivery, messages }));
        checkpoint.position = lastPosition;
      }
    }
    if (!term.aborted) throw new Error('The subscription to the event store ended');
  }

  private callKafka<Result>(request: Promise<Result>): Promise<Result> {
    return this.membership.lifecycle.call(request).catch((error: unknown) => {
      throw unavailable(error);
    });
  }
}
