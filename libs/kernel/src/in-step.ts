import { setImmediate } from 'node:timers/promises';

let step: Promise<void> | undefined;

/**
 * Resolves for all callers together, once this turn of the event loop has read its sockets. They go
 * on side by side, `await` by `await`, so each stretch of code runs many times while the CPU has it
 * cached. Whoever is in step already does not wait for another turn.
 */
export function inStep(): Promise<void> {
  return (step ??= setImmediate().then(() => afterThisStep(() => (step = undefined))));
}

/** Calls back when all promises that can go on have done so, and before any more input is read. */
export function afterThisStep(callback: () => void): void {
  queueMicrotask(() => process.nextTick(callback));
}
