import type { TopicPartitionOffsetAndMetadata } from 'kafkajs';
import { isRegrouping } from '../client/failures.js';
import type { Seat } from './member.js';

/** Resolves with whether Kafka took them. A rebalance may refuse them; any other failure ends the run. */
export async function commitOffsets(
  { run, consumer }: Seat,
  offsets: TopicPartitionOffsetAndMetadata[],
): Promise<boolean> {
  try {
    await run.call(consumer.commitOffsets(offsets));
    return true;
  } catch (error) {
    if (!isRegrouping(error)) run.kafkaFailed(error);
    return false;
  }
}
