import { Worker } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Settings } from '#libs/runtime/settings';
import type { Numbered, Order, Result, ThreadSettings } from './webhook-thread.js';

const THREAD_FILE = new URL('webhook-thread.js', import.meta.url);
/** To one endpoint, from one process. */
export const CALLS_AT_ONCE = 16;
const REMEMBERED_LANES = 1000;

/** Signs and posts webhooks on a thread of its own. An error of that thread ends the process. */
@Injectable()
export class WebhookPoster {
  private thread: Worker | undefined;
  private unsent: Numbered<Order> = [];
  private readonly waiting = new Map<number, (result: Result) => void>();
  private readonly prompt = new LRUCache<string, true>({ max: REMEMBERED_LANES });
  private lastNumber = 0;

  constructor(private readonly settings: Settings) {}

  /** Whether the lane's last webhook was taken at once. More of them may then wait on the thread. */
  isPrompt(lane: string): boolean {
    return this.prompt.has(lane);
  }

  async post(order: Order): Promise<Result> {
    const number = ++this.lastNumber;
    if (this.unsent.push([number, order]) === 1) setImmediate(() => this.flush());
    const result = await new Promise<Result>((resolve) => this.waiting.set(number, resolve));
    if (result?.isPrompt) this.prompt.set(order.lane, true);
    else this.prompt.delete(order.lane);
    return result;
  }

  private flush(): void {
    this.thread ??= this.start();
    this.thread.ref();
    this.thread.postMessage(this.unsent);
    this.unsent = [];
  }

  private start(): Worker {
    const { allowPublic, allowed } = this.settings.outbound;
    const workerData: ThreadSettings = {
      allowPublic,
      allowed: allowed.toString(),
      callsAtOnce: CALLS_AT_ONCE,
    };
    const thread = new Worker(THREAD_FILE, { workerData, execArgv: [] });
    return thread.on('message', (results: Numbered<Result>) => {
      for (const [number, result] of results) {
        this.waiting.get(number)?.(result);
        this.waiting.delete(number);
      }
      if (this.waiting.size === 0) thread.unref();
    });
  }
}
