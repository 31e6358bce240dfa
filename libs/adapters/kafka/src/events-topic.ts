import type { Broker, Cluster } from 'kafkajs';
import { DAY_MS } from '#libs/kernel';
import { kindOf, onceSettled } from './client/failures.js';
import type { Link } from './client/link.js';
import { fetchTopicId } from './client/topic-id.js';
import type { KafkaOptions } from './options.js';

const RETENTION_MS = 30 * DAY_MS;
/** Several times the largest append that the event store takes. */
const MAX_RECORD_BATCH_BYTES = 4 * 1024 * 1024;
const MISSING = 'UNKNOWN_TOPIC_OR_PARTITION';

/**
 * One life of the topic, from its creation to its deletion. Offsets and the relay's checkpoint
 * mean nothing in another life, so they are stored with the id of the one they belong to.
 */
export class EventsTopic {
  private constructor(
    readonly name: string,
    readonly id: string,
    // Always the same one, since another may not have heard of a new topic yet.
    private readonly witness: Broker,
  ) {}

  /** Creates the topic if it is missing. One that exists is taken as it is. */
  static async open(
    link: Link,
    cluster: Cluster,
    options: KafkaOptions,
    signal: AbortSignal,
  ): Promise<EventsTopic> {
    const name = `${options.namespace}.events`;
    await cluster.connect();
    await cluster.refreshMetadata();
    const witness = await cluster.findControllerBroker();
    const id = await fetchTopicId(witness, name).catch(async (error: unknown) => {
      if (kindOf(error) !== MISSING) throw error;
      await create(link, name, cluster.getNodeIds().length, options);
      return onceSettled(() => fetchTopicId(witness, name), signal);
    });
    await onceSettled(() => askLeaders(cluster, name), signal);
    return new EventsTopic(name, id, witness);
  }

  /** Rejects if this life has ended, even when another has begun since. */
  async confirm(): Promise<void> {
    const id = await fetchTopicId(this.witness, this.name).catch((error: unknown) => {
      if (kindOf(error) !== MISSING) throw error;
    });
    if (id !== this.id) throw new Error(`The topic ${this.name} was deleted`);
  }
}

/**
 * A new topic's partitions come up one by one. A send that only some of them take is repeated
 * whole, which would put duplicates in the others.
 */
async function askLeaders(cluster: Cluster, topic: string): Promise<void> {
  await cluster.addTargetTopic(topic);
  await cluster.refreshMetadata();
  const partitions = cluster
    .findTopicPartitionMetadata(topic)
    .map(({ partitionId }) => ({ partition: partitionId }));
  await cluster.fetchTopicsOffset([{ topic, partitions, fromBeginning: true }]);
}

async function create(
  link: Link,
  topic: string,
  brokerCount: number,
  { partitions, replicationFactor = Math.min(3, brokerCount), logger }: KafkaOptions,
): Promise<void> {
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
  const admin = link.kafka.admin();
  await admin.connect();
  const created = await admin.createTopics({
    topics: [{ topic, numPartitions: partitions, replicationFactor, configEntries }],
    waitForLeaders: false,
  });
  await admin.disconnect();
  if (created) logger.info({ topic, partitions, replicationFactor }, 'kafka topic created');
}
