import type { Logger } from '#libs/kernel';
import type { WatchedLog } from './undone-events.js';

/** Each is PEM text, not a path. Without `ca`, the authorities that Node knows are trusted. */
export interface KafkaTls {
  ca?: string;
  cert?: string;
  key?: string;
}

export interface KafkaSasl {
  mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
  username: string;
  password: string;
}

export interface KafkaOptions {
  /** `host:port` of one or more brokers. */
  brokers: string[];
  /** Begins the name of the topic and of every group. */
  namespace: string;
  /** Applies when the topic is created. */
  partitions: number;
  /** Applies when the topic is created. The default is 3, or the number of brokers if fewer. */
  replicationFactor?: number;
  tls?: KafkaTls;
  sasl?: KafkaSasl;
  /** Consumers ask it whether a restore has undone what they find in the topic. */
  eventStore: WatchedLog;
  /** The newest format of event that the consumers read. The default is this release's. */
  format?: number;
  logger: Logger;
}

export type KafkaAccess = Pick<KafkaOptions, 'brokers' | 'namespace' | 'tls' | 'sasl'>;
