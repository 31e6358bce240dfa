import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const LOOK_EVERY_BYTES = 8 * 1024 * 1024;

let bytesSinceLook = 0;
let heldAtLook = 0;
let collect: NodeJS.GCFunction | undefined;

/**
 * Streaming makes buffers and little else, so V8 sees no need for its quick collection of young
 * objects. Unless their source frees them, they pile up until they force one full collection after another.
 */
export function noteSpent(bytes: number): void {
  bytesSinceLook += bytes;
  if (bytesSinceLook < LOOK_EVERY_BYTES) return;
  bytesSinceLook = 0;
  const held = getHeapStatistics().external_memory;
  heldAtLook = Math.min(heldAtLook, held);
  if (held - heldAtLook < LOOK_EVERY_BYTES / 2) return;
  collect ??= exposeCollector();
  collect({ type: 'minor' });
  heldAtLook = getHeapStatistics().external_memory;
}

/**
 * Gives a block's memory back at once, and empties every view of it. Left to V8, the blocks of many
 * small files would keep it in full collections.
 */
export function freeBlock({ buffer }: Uint8Array<ArrayBuffer>): void {
  buffer.transfer(0);
}

function exposeCollector(): NodeJS.GCFunction {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as NodeJS.GCFunction;
}
