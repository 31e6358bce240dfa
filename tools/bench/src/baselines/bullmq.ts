import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startRedis } from '#testing/local-servers';

const SENDER = fileURLToPath(new URL('./bullmq.sender.js', import.meta.url));
const DRAINED_WITHIN_MS = 600_000;

export interface Backlog {
  redisUrl: string;
  url: string;
  secret: string;
  /** A body of the gateway's. Each job sends it under an id of its own. */
  sample: string;
  count: number;
  concurrency: number;
}

/** The seconds that BullMQ takes, on a Redis that syncs every write. */
export async function drainWithBullMq(backlog: Omit<Backlog, 'redisUrl'>): Promise<number> {
  const redis = await startRedis({ appendonly: 'yes', appendfsync: 'always' });
  try {
    const args = [SENDER, JSON.stringify({ ...backlog, redisUrl: redis.url })];
    const run = promisify(execFile)(process.execPath, args, { timeout: DRAINED_WITHIN_MS });
    const result = JSON.parse((await run).stdout) as { seconds: number; recorded: number };
    assert.equal(result.recorded, backlog.count);
    return result.seconds;
  } finally {
    await redis.remove();
  }
}
