import type { TopicPartitionOffsetAndMetadata } from 'kafkajs';
import { isRebalancing, retryWhileStarting } from '../client/failures.js';
import type { Membership } from './membership.js';

/** Resolves with whether Kafka took them. A rebalance may refuse them; any other failure stops the member. */
export async function commitOffsets(
  { lifecycle, consumer }: Membership,
  offsets: TopicPartitionOffsetAndMetadata[],
): Promise<boolean> {
  try {
    await lifecycle.call(consumer.commitOffsets(offsets));
    return true;
  } catch (error) {
    if (!isRebalancing(error)) lifecycle.kafkaFailed(error);
    return false;
  }
}

/** The metadata that the group has committed with each partition's offset, where there is any. */
export async function committedMetadata({
  lifecycle,
  admin,
  groupId,
  topic,
}: Membership): Promise<Map<number, string>> {
  const [offsets] = await lifecycle.call(
    retryWhileStarting(
      () => admin.fetchOffsets({ groupId, topics: [topic.name] }),
      lifecycle.stopping,
    ),
  );
  const found = new Map<number, string>();
  for (const { partition, metadata } of offsets?.partitions ?? []) {
    if (metadata) found.set(partition, metadata);
  }
  return found;
}
