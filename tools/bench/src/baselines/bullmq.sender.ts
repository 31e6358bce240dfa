// Enqueues webhooks in BullMQ, signs and sends them, and prints how many seconds that took.
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { request } from 'undici';
import { newId } from '#libs/kernel';
import { webhookHeaders } from '#libs/protocol';
import { secondsFor } from '../figures.js';
import type { Backlog } from './bullmq.js';

const ADDED_AT_ONCE = 1000;

const { redisUrl, url, secret, sample, count, concurrency } = JSON.parse(
  process.argv[2] ?? '',
) as Backlog;
const connection = new Redis(redisUrl, { maxRetriesPerRequest: null });
const queue = new Queue<{ id: string; body: string }>('webhooks', { connection });
const events = Array.from({ length: count }, () => {
  const id = newId('evt');
  return { id, body: JSON.stringify({ ...(JSON.parse(sample) as object), id }) };
});

// A finished job is kept with its result, which is BullMQ's record of the attempt.
const worker = new Worker<{ id: string; body: string }, number>(
  queue.name,
  async ({ data: { id, body } }) => {
    const timestampSeconds = Math.floor(Date.now() / 1000);
    const signed = webhookHeaders({ id, timestampSeconds, body, secrets: [secret] });
    const headers = { ...signed, 'content-type': 'application/json' };
    const response = await request(url, { method: 'POST', headers, body });
    await response.body.dump();
    return response.statusCode;
  },
  { connection, concurrency },
);
const drained = Promise.withResolvers<undefined>();
let completed = 0;
worker.on('completed', () => ++completed === count && drained.resolve(undefined));
worker.on('failed', (_, error) => drained.reject(error));
await worker.waitUntilReady();

const seconds = await secondsFor(async () => {
  for (let start = 0; start < count; start += ADDED_AT_ONCE) {
    const batch = events.slice(start, start + ADDED_AT_ONCE);
    await queue.addBulk(batch.map((data) => ({ name: 'send', data })));
  }
  await drained.promise;
});
console.log(JSON.stringify({ seconds, recorded: await queue.getCompletedCount() }));
await worker.close();
await queue.close();
connection.disconnect();
