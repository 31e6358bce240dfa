import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import { Kafka, logLevel } from 'kafkajs';
import { expect } from 'vitest';

/** Every key, and its value as Redis would save it. */
export async function redisBytes(url: string) {
  const redis = new Redis(url);
  try {
    await redis.config('SET', 'rdbcompression', 'no');
    const keys = await redis.keysBuffer('*');
    const values = await Promise.all(keys.map((key) => redis.dumpBuffer(key)));
    return Buffer.concat([...keys, ...values.filter(Boolean)]);
  } finally {
    redis.disconnect();
  }
}

/** The key, headers and value of every record, once one with `awaited` in it has arrived. */
export async function topicBytes(brokers: string, topic: string, awaited: string) {
  const kafka = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
  const [admin, consumer] = [
    kafka.admin(),
    kafka.consumer({ groupId: randomUUID(), maxWaitTimeInMs: 100 }),
  ];
  const records: Buffer[] = [];
  try {
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({
      eachMessage: async ({ message: { key, value, headers = {} } }) => {
        const parts = [key, value, ...Object.values(headers).flat()];
        records.push(Buffer.concat(parts.map((part) => Buffer.from(part ?? ''))));
      },
    });
    await expect.poll(() => records.some((record) => record.includes(awaited))).toBe(true);
    const partitions = await admin.fetchTopicOffsets(topic);
    const total = partitions.reduce((sum, { high, low }) => sum + Number(high) - Number(low), 0);
    await expect.poll(() => records.length).toBeGreaterThanOrEqual(total);
    return Buffer.concat(records);
  } finally {
    await Promise.all([admin.disconnect(), consumer.disconnect()]);
  }
}
