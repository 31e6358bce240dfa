import type { Admin, Consumer, EachBatchPayload, Kafka } from 'kafkajs';
import type { EventsTopic } from '../events-topic.js';
import type { Lifecycle } from './lifecycle.js';

/** What one member of a consumer group works with, from joining it until leaving. */
export interface Membership {
  lifecycle: Lifecycle;
  groupId: string;
  topic: EventsTopic;
  kafka: Kafka;
  admin: Admin;
  consumer: Consumer;
}

/** What a member does with its partitions. */
export interface PartitionHandler {
  /** Called after each rebalance, before anything is fetched. */
  assigned(partitions: number[]): void;
  /** Heartbeats go on while it runs. */
  handle?(payload: EachBatchPayload): Promise<void>;
  /** Called once the member is stopping. It leaves its group when this resolves. */
  finish(): Promise<void>;
}
