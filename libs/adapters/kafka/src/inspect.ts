import kafkajs, { type Admin } from 'kafkajs';
import type { Logger } from '#libs/kernel';
import { ClientLog } from './client/client-log.js';
import { errorTypeOf, unavailable } from './client/failures.js';
import { KafkaClient } from './client/kafka-client.js';
import type { KafkaAccess } from './options.js';
import { probe } from './probe.js';

export interface TopicState {
  partitions: { hasLeader: boolean; replicas: number; inSync: number }[];
  /** Undefined if the user may not read it. */
  config?: Partial<Record<string, string>>;
}

export interface KafkaState {
  /** By the addresses that they advertise, each with its failure if it does not answer there. */
  brokers: { address: string; failure?: unknown }[];
  topicName: string;
  /** Undefined if there is none, or the user may not see it. */
  topic?: TopicState;
}

/** Only reads: it creates no topic and joins no group. */
export async function inspectKafka(
  access: KafkaAccess,
  logger: Logger,
  signal: AbortSignal,
): Promise<KafkaState> {
  const log = new ClientLog(logger);
  await probe(access, log, signal);
  using client = new KafkaClient(access, log);
  const admin = client.kafka.admin();
  const topicName = `${access.namespace}.events`;
  try {
    await admin.connect();
    const brokers = await Promise.all(
      (await admin.describeCluster()).brokers.map(({ host, port }) => {
        const address = `${host}:${port}`;
        return probe({ ...access, brokers: [address] }, log, signal).then(
          () => ({ address }),
          (failure: unknown) => ({ address, failure }),
        );
      }),
    );
    // The topic's settings come from the controller, which may be the one that does not answer.
    const isThere =
      !brokers.some((broker) => 'failure' in broker) &&
      (await admin.listTopics()).includes(topicName);
    return { brokers, topicName, topic: isThere ? await describe(admin, topicName) : undefined };
  } catch (error) {
    throw unavailable(error);
  }
}

async function describe(admin: Admin, name: string): Promise<TopicState> {
  const { topics } = await admin.fetchTopicMetadata({ topics: [name] });
  const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name }];
  const described = await admin
    .describeConfigs({ resources, includeSynonyms: false })
    .catch((error: unknown) => {
      if (errorTypeOf(error) !== 'TOPIC_AUTHORIZATION_FAILED') throw error;
    });
  const entries = described?.resources[0]?.configEntries;
  return {
    partitions: (topics[0]?.partitions ?? []).map(({ leader, replicas, isr }) => ({
      hasLeader: leader >= 0,
      replicas: replicas.length,
      inSync: isr.length,
    })),
    config: entries && Object.fromEntries(entries.map((one) => [one.configName, one.configValue])),
  };
}
