import {
  inspectKafka,
  MAX_RECORD_BATCH_BYTES,
  RETENTION_MS,
  type TopicState,
} from '#libs/adapters/kafka';
import { existing } from '#libs/kernel';
import type { Check } from '../check.js';
import { describe, failed, type Finding, ok, skipped, warning } from '../finding.js';
import { SILENT } from '../installation.js';

const READABLE_CODECS = ['producer', 'uncompressed', 'gzip'];

export const KAFKA: Check = {
  name: 'kafka',
  setting: 'ITPAY_KAFKA_BROKERS',
  needs: /^ITPAY_(KAFKA_|NAMESPACE)/,
  remedy:
    'Check the addresses and that this machine may reach them, and that ITPAY_KAFKA_TLS and ITPAY_KAFKA_SASL match the listener.',
  remedies: [
    [/SASL|authentic/i, 'Check ITPAY_KAFKA_SASL, ITPAY_KAFKA_USERNAME and ITPAY_KAFKA_PASSWORD.'],
    [
      /certificate/i,
      "Name the brokers' CA in ITPAY_KAFKA_CA_FILE, and use a host name that their certificates have.",
    ],
  ],
  async *run(installation) {
    const { kafka, namespace } = existing(installation.settings.cluster);
    const never = new AbortController().signal;
    const { brokers, topicName, topic } = await inspectKafka(
      { ...kafka, namespace },
      SILENT,
      never,
    );
    const down = brokers.filter(({ failure }) => failure);
    for (const { address, failure } of down) {
      yield failed(
        `A broker gives its address as ${address}, and does not answer there. ${describe(failure)}`,
        "Correct the broker's advertised.listeners, or let this machine reach that address.",
      );
    }
    if (down.length > 0) return;
    yield ok(`Every broker answers: ${brokers.map(({ address }) => address).join(', ')}.`);
    if (topic) {
      const findings = [
        ...availability(topicName, topic, brokers.length),
        ...config(topicName, topic),
      ];
      const fine = ok(
        `The topic ${topicName} has ${topic.partitions.length} partitions, and the right settings.`,
      );
      yield* findings.length > 0 ? findings : [fine];
    } else if ((kafka.replicationFactor ?? 1) > brokers.length) {
      yield failed(
        `The topic ${topicName} cannot be created with more replicas than there are brokers.`,
        `Set it to ${brokers.length}, or add brokers.`,
        'ITPAY_KAFKA_REPLICATION',
      );
    } else if (await installation.isNew()) {
      yield ok(`The first start creates the topic ${topicName}.`);
    } else {
      yield warning(
        `The topic ${topicName} is missing, or this user may not see it.`,
        'A running service creates it. If none does, grant Describe, Read, Write and Create on it.',
      );
    }
  },
};

function* availability(name: string, topic: TopicState, brokers: number): Iterable<Finding> {
  const { partitions } = topic;
  const least = Number(topic.config?.['min.insync.replicas'] ?? 1);
  const stuck = partitions.filter(({ hasLeader, inSync }) => !hasLeader || inSync < least);
  if (stuck.length > 0) {
    yield failed(
      `${stuck.length} partitions of ${name} take no writes: they have no leader, or fewer than ${least} replicas in sync.`,
      "Bring the missing brokers back, or lower the topic's min.insync.replicas.",
    );
  } else if (partitions.some(({ replicas, inSync }) => inSync < replicas)) {
    yield warning(
      `Some replicas of ${name} are out of sync.`,
      'Look for a broker that is down or slow.',
    );
  } else if (brokers > 1 && partitions.some(({ replicas }) => replicas <= least)) {
    yield warning(
      `The loss of one broker would stop writes to ${name}.`,
      'Give the topic more replicas than its min.insync.replicas.',
      'ITPAY_KAFKA_REPLICATION',
    );
  }
}

function* config(name: string, { config: given }: TopicState): Iterable<Finding> {
  if (!given) {
    yield skipped(
      `This user may not read the settings of ${name}.`,
      'Grant DescribeConfigs on it to have them checked.',
    );
    return;
  }
  const has = (key: string): string => `The topic ${name} has ${key}=${given[key] ?? ''}`;
  if (!READABLE_CODECS.includes(given['compression.type'] ?? 'producer')) {
    yield failed(
      `${has('compression.type')}, which the services cannot read.`,
      'Delete the topic. The relay creates and fills it again.',
    );
  }
  if (given['cleanup.policy']?.includes('compact')) {
    yield failed(
      `${has('cleanup.policy')}, which drops all but the last event of each stream.`,
      'Set cleanup.policy=delete on the topic.',
    );
  }
  const retentionMs = Number(given['retention.ms']);
  if (retentionMs >= 0 && retentionMs < RETENTION_MS) {
    yield warning(
      `${has('retention.ms')}, so a service that is down for longer misses events.`,
      `Set retention.ms=${RETENTION_MS} on the topic.`,
    );
  }
  if (Number(given['max.message.bytes']) < MAX_RECORD_BATCH_BYTES) {
    yield warning(
      `${has('max.message.bytes')}, so it may refuse large events.`,
      `Set max.message.bytes=${MAX_RECORD_BATCH_BYTES} on the topic.`,
    );
  }
}
