import type { KafkaMessage, Message } from 'kafkajs';
import { encodeEnvelope } from '#libs/contracts';
import type { Position, StoredEvent } from '#libs/ports';

/** Half of what a topic takes by default, so that one made by an operator works too. */
export const BATCH_BYTES = 512 * 1024;

/** The id of the topic that a record was made for. It spares consumers asking Kafka for each batch. */
const TOPIC_ID_HEADER = 'itpay-topic-id';

export interface RecordBatch {
  messages: Message[];
  /** The position of its last event. */
  lastPosition: Position;
}

/** The events as records, in order. One that exceeds the bound by itself travels alone. */
export function* recordBatches(events: StoredEvent[], topicId: string): Generator<RecordBatch> {
  const headers = { [TOPIC_ID_HEADER]: topicId };
  let batch: RecordBatch | undefined;
  let bytes = 0;
  for (const event of events) {
    const key = Buffer.from(event.stream);
    const value = Buffer.from(encodeEnvelope(event));
    if (batch && bytes + key.length + value.length > BATCH_BYTES) {
      yield batch;
      batch = undefined;
      bytes = 0;
    }
    batch ??= { messages: [], lastPosition: event.position };
    batch.messages.push({ key, value, headers });
    batch.lastPosition = event.position;
    bytes += key.length + value.length;
  }
  if (batch) yield batch;
}

export function topicIdIn({ headers }: KafkaMessage): string | undefined {
  return headers?.[TOPIC_ID_HEADER]?.toString();
}
