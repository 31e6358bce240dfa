import { setMaxListeners } from 'node:events';
import { messageOf, SECOND_MS, withinTicks } from '#libs/kernel';
import type { CallOptions, Client } from './client.js';
import { CallFailed, NoNodeFound, STATUS } from './failures.js';

/** Ends a call that its caller has given up. It is long, since gRPC also counts our own stalls. */
const BACKSTOP_MS = 9 * SECOND_MS;

/** `retired` aborts when the connection is given up, for work that outlives the call. */
export type Work<Result> = (
  client: Client,
  options: CallOptions,
  retired: AbortSignal,
) => Promise<Result>;

/** A client and the calls in flight on it, which are let finish before its channel closes. */
export class Connection {
  private readonly retirement = new AbortController();
  private readonly calls = new Set<Promise<unknown>>();
  private isLocated = false;

  constructor(private readonly client: Client) {
    setMaxListeners(0, this.retirement.signal);
  }

  run<Result>(work: Work<Result>, patienceMs: number): Promise<Result> {
    const call = this.start(work).finally(() => this.calls.delete(call));
    this.calls.add(call);
    return withinTicks(patienceMs, call, () =>
      this.isLocated
        ? new CallFailed(STATUS.deadlineExceeded, 'A call was not answered in time')
        : noLeader('Discovery timed out.'),
    );
  }

  async retire(): Promise<void> {
    this.retirement.abort();
    await Promise.allSettled(this.calls);
    await this.client.closeChannel();
  }

  private async start<Result>(work: Work<Result>): Promise<Result> {
    if (!this.isLocated) {
      await this.client.locate().catch((error: unknown) => {
        throw noLeader(messageOf(error));
      });
      this.isLocated = true;
    }
    return work(
      this.client,
      { requiresLeader: true, deadline: BACKSTOP_MS },
      this.retirement.signal,
    );
  }
}

function noLeader(reason: string): NoNodeFound {
  return new NoNodeFound(`No node said who leads the cluster. ${reason}`);
}
