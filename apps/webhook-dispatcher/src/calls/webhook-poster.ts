import { Worker } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Settings } from '#libs/runtime/settings';
import type { Numbered, PostRequest, PostResult, ThreadSettings } from './webhook-thread.js';

const THREAD_FILE = new URL('webhook-thread.js', import.meta.url);
/** To one endpoint, from one process. */
export const CALLS_AT_ONCE = 16;
const MAX_FAST_LANES = 1000;

/** Signs and posts webhooks on a thread of its own. An error of that thread ends the process. */
@Injectable()
export class WebhookPoster {
  private thread: Worker | undefined;
  private unsent: Numbered<PostRequest> = [];
  private readonly waiting = new Map<number, (result: PostResult) => void>();
  private readonly fastLanes = new LRUCache<string, true>({ max: MAX_FAST_LANES });
  private lastNumber = 0;

  constructor(private readonly settings: Settings) {}

  /** Whether the lane's last webhook succeeded fast. More of them may then be queued on the thread. */
  isFast(lane: string): boolean {
    return this.fastLanes.has(lane);
  }

  async post(request: PostRequest): Promise<PostResult> {
    const number = ++this.lastNumber;
    if (this.unsent.push([number, request]) === 1) setImmediate(() => this.flush());
    const result = await new Promise<PostResult>((resolve) => this.waiting.set(number, resolve));
    if (result?.isFast) this.fastLanes.set(request.lane, true);
    else this.fastLanes.delete(request.lane);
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
    return thread.on('message', (results: Numbered<PostResult>) => {
      for (const [number, result] of results) {
        this.waiting.get(number)?.(result);
        this.waiting.delete(number);
      }
      if (this.waiting.size === 0) thread.unref();
    });
  }
}
