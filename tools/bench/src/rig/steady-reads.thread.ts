// The thread behind `startSteadyReads`.
import assert from 'node:assert/strict';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { send, textOf } from './http.js';
import { atRate } from './waiting.js';
import type { Exchange } from './wrk.js';

const { url, token, expected, perSecond } = workerData as Exchange & { perSecond: number };
const port = parentPort as MessagePort;
let isReading = false;

async function read(): Promise<number> {
  const startedAt = performance.now();
  const reply = await send(url, { token });
  const tookMs = performance.now() - startedAt;
  assert.equal(textOf(reply), expected);
  return tookMs;
}

port.on('message', (order: 'start' | 'stop') => {
  isReading = order === 'start';
  if (isReading) void atRate(perSecond, () => isReading, read).then((all) => port.postMessage(all));
});
