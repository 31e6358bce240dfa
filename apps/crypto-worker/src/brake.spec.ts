import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { pause, SECOND_MS } from '#libs/kernel';
import { Brake } from './brake.js';

const MEBIBYTE = Buffer.alloc(1024 * 1024);
const traffic = { isPresent: true };
let brake: Brake;

beforeEach(() => {
  traffic.isPresent = true;
  brake = new Brake(traffic);
});
afterEach(() => void vi.restoreAllMocks());

/** Never lets the event loop turn, so it meets no stall of its own. */
async function* atHand(count = 4, chunk = MEBIBYTE) {
  for (let given = 0; given < count; given++) yield chunk;
}

/** By the second turn after the pause, every timer that was due has run, the brake's among them. */
async function brakeHasLooked() {
  await pause(3);
  await nextTurn();
  await nextTurn();
}

async function* stalling() {
  await brakeHasLooked();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  await brakeHasLooked();
  yield MEBIBYTE;
}

/** Whether the event loop turned while the content passed. */
async function rests(content: AsyncIterable<Uint8Array>) {
  let hasTurned = false;
  const turn = setImmediate(() => (hasTurned = true));
  const timer = setTimeout(() => (hasTurned = true));
  await Array.fromAsync(brake.applyTo(content));
  clearImmediate(turn);
  clearTimeout(timer);
  return hasTurned;
}

it('lets goods through at once until the loop has stalled, and then rests for any file', async () => {
  expect(await rests(atHand())).toBe(false);
  await rests(stalling());
  expect(await rests(atHand())).toBe(true);
});

it('adds up the rests that small chunks owe', async () => {
  await rests(stalling());
  expect(await rests(atHand(4096, Buffer.alloc(1024)))).toBe(true);
});

it('does not rest while there are no requests', async () => {
  await rests(stalling());
  traffic.isPresent = false;
  expect(await rests(atHand())).toBe(false);
});

it('overlooks a stall that held up no request', async () => {
  traffic.isPresent = false;
  await rests(stalling());
  traffic.isPresent = true;
  expect(await rests(atHand())).toBe(false);
});

it('has forgotten any number of stalls after sixteen seconds', async () => {
  for (let stalls = 0; stalls < 8; stalls++) await rests(stalling());
  vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 16 * SECOND_MS);
  expect(await rests(atHand())).toBe(false);
});

it('passes on the same chunks, and closes the source after its reader', async () => {
  await rests(stalling());
  const source = atHand(3);
  for await (const chunk of brake.applyTo(source)) {
    expect(chunk).toBe(MEBIBYTE);
    break;
  }
  expect(await source.next()).toEqual({ done: true, value: undefined });
});
