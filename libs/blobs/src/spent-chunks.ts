import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const COLLECT_EVERY_BYTES = 8 * 1024 * 1024;

let uncollectedBytes = 0;
let collect: NodeJS.GCFunction | undefined;

/**
 * Streaming makes buffers and little else, so V8 sees no need for its quick collection of young
 * objects. The buffers then pile up until they force one full collection after another.
 */
export function noteSpent(bytes: number): void {
  uncollectedBytes += bytes;
  if (uncollectedBytes < COLLECT_EVERY_BYTES) return;
  uncollectedBytes = 0;
  collect ??= exposeCollector();
  collect({ type: 'minor' });
}

function exposeCollector(): NodeJS.GCFunction {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as NodeJS.GCFunction;
}
