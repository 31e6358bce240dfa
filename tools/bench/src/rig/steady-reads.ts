import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Exchange } from './wrk.js';

export interface SteadyReads extends AsyncDisposable {
  /** The milliseconds that each read took while the work ran. Rejects if a reply is wrong. */
  during(work: Promise<unknown>): Promise<number[]>;
}

/** Reads at a steady rate, from a thread whose heap is too small for its pauses to show. */
export function startSteadyReads(exchange: Exchange, perSecond: number): SteadyReads {
  const thread = new Worker(new URL('steady-reads.thread.js', import.meta.url), {
    workerData: { ...exchange, perSecond },
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  return {
    async during(work) {
      thread.postMessage('start');
      const stopped = work.finally(() => thread.postMessage('stop'));
      const [message] = await Promise.all([once(thread, 'message'), stopped]);
      return message[0] as number[];
    },
    [Symbol.asyncDispose]: () => thread[Symbol.asyncDispose](),
  };
}
