import type { Admin, Broker, Kafka } from 'kafkajs';
import { DAY_MS } from '#libs/kernel';
import { errorTypeOf, retryWhileStarting } from './client/failures.js';
import { connectToController, fetchTopicId } from './client/topic-id.js';
import type { KafkaOptions } from './options.js';

export const RETENTION_MS = 30 * DAY_MS;
/** Several times the largest append that the event store takes. */
export const MAX_RECORD_BATCH_BYTES = 4 * 1024 * 1024;
const MISSING = 'UNKNOWN_TOPIC_OR_PARTITION';

/**
 * The topic, as identified by its id. Offsets and the relay's checkpoint mean nothing in a topic
 * that was deleted and created again under the same name, so they are stored with that id.
 */
export class EventsTopic {
  private constructor(
    readonly name: string,
    readonly id: string,
    readonly partitions: number,
    // Always the same broker, since another may not have heard of a new topic yet.
    private readonly controller: Broker,
  ) {}

  /** Creates the topic if it is missing. One that exists is taken as it is. */
  static async open(
    kafka: Kafka,
    admin: Admin,
    options: KafkaOptions,
    signal: AbortSignal,
  ): Promise<EventsTopic> {
    const name = `${options.namespace}.events`;
    const controller = await connectToController(kafka);
    const id = await fetchTopicId(controller, name).catch(async (error: unknown) => {
      if (errorTypeOf(error) !== MISSING) throw error;
      await create(admin, name, options);
      return retryWhileStarting(() => fetchTopicId(controller, name), signal);
    });
    // A new topic's partitions come up one by one. A send that only some of them take is repeated
    // whole, with duplicates in the others, so wait until every partition's leader answers.
    const offsets = await retryWhileStarting(() => admin.fetchTopicOffsets(name), signal);
    return new EventsTopic(name, id, offsets.length, controller);
  }

  /** Rejects if the topic was deleted, even when it has been created again. */
  async assertExists(): Promise<void> {
    const id = await fetchTopicId(this.controller, this.name).catch((error: unknown) => {
      if (errorTypeOf(error) !== MISSING) throw error;
    });
    if (id !== this.id) throw new Error(`The topic ${this.name} was deleted`);
  }
}

async function create(admin: Admin, topic: string, options: KafkaOptions): Promise<void> {
  const { brokers } = await admin.describeCluster();
  const { partitions, replicationFactor = Math.min(3, brokers.length), logger } = options;
  const config = {
    'cleanup.policy': 'delete',
    'retention.ms': RETENTION_MS,
    'message.timestamp.type': 'LogAppendTime',
    // One replica may be down without stopping the relay.
    'min.insync.replicas': Math.max(1, replicationFactor - 1),
    'max.message.bytes': MAX_RECORD_BATCH_BYTES,
    // Batches stay as the relay sent them, whatever the brokers' default: kafkajs reads only gzip.
    // Some hosted services take no other value.
    'compression.type': 'producer',
  };
  const configEntries = Object.entries(config).map(([name, value]) => ({
    name,
    value: String(value),
  }));
  const created = await admin.createTopics({
    topics: [{ topic, numPartitions: partitions, replicationFactor, configEntries }],
    waitForLeaders: false,
  });
  if (created) logger.info({ topic, partitions, replicationFactor }, 'kafka topic created');
}
