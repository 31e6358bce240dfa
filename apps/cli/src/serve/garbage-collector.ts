import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';

/** Up to here, the threads that V8 would have help it mostly take the event loop's own core. */
const FEW_CORES = 2;

export function tuneGarbageCollector(): void {
  // V8 would take what outlasts a busy turn for long-lived, and keep all that it refers to.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // After an idle spell V8 would leave so little room that the next file's buffers cause a full collection.
  setFlagsFromString('--heap-growing-percent=200');
  if (availableParallelism() <= FEW_CORES) setFlagsFromString('--no-parallel-scavenge');
}
