import { setMaxListeners } from 'node:events';
import { SECOND_MS, withinTicks } from '#libs/kernel';
import type { CallOptions, Client } from './client.js';
import { askGossip } from './discovery.js';
import { CallFailed, STATUS } from './failures.js';

/** Ends a call that its caller has given up. It is long, since gRPC also counts our own stalls. */
const BACKSTOP_MS = 6 * SECOND_MS;
const CHECK_EVERY_MS = 250;

/** `retired` aborts when the connection is given up, for work that outlives the call. */
export type Work<Result> = (
  client: Client,
  options: CallOptions,
  retired: AbortSignal,
) => Promise<Result>;

/**
 * A client and the calls in flight on it, which are let finish before its channel closes. It tells
 * a slow server from a dead connection: while calls wait and none is answered, it asks for gossip.
 */
export class Connection {
  private readonly retirement = new AbortController();
  private readonly calls = new Map<Promise<unknown>, (reason: unknown) => void>();
  private watchdog: NodeJS.Timeout | undefined;
  private answers = 0;
  private isChecking = false;

  constructor(
    private readonly opening: Promise<Client>,
    private readonly onDead: () => void,
  ) {
    setMaxListeners(0, this.retirement.signal);
    opening.then(
      (client) => this.watch(client),
      () => onDead(),
    );
  }

  run<Result>(work: Work<Result>, patienceMs: number): Promise<Result> {
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    const options = { requiresLeader: true, deadline: patienceMs + BACKSTOP_MS } as const;
    this.calls.set(promise, reject);
    this.opening
      .then((client) => work(client, options, this.retirement.signal))
      .then((result) => {
        this.answers += 1;
        resolve(result);
      }, reject)
      .finally(() => this.calls.delete(promise));
    return withinTicks(
      patienceMs,
      promise,
      () => new CallFailed(STATUS.deadlineExceeded, 'A call was not answered in time'),
    );
  }

  async retire(): Promise<void> {
    this.retirement.abort();
    const client = await this.opening.catch(() => undefined);
    // A long scan is not waited for.
    const finished = Promise.allSettled(this.calls.keys());
    await withinTicks(BACKSTOP_MS, finished, () => new Error()).catch(() => undefined);
    clearInterval(this.watchdog);
    client?.closeChannel();
  }

  private watch(client: Client): void {
    client.onDisconnect(() => {
      this.giveUp(new CallFailed(STATUS.unavailable, 'The connection was lost'));
    });
    let waitingSince: number | undefined;
    this.watchdog = setInterval(() => {
      if (this.calls.size > 0 && waitingSince === this.answers) void this.check(client);
      waitingSince = this.calls.size > 0 ? this.answers : undefined;
    }, CHECK_EVERY_MS).unref();
  }

  private async check(client: Client): Promise<void> {
    if (this.isChecking) return;
    this.isChecking = true;
    const { answers } = this;
    try {
      await askGossip(client);
      this.answers += 1;
    } catch (error) {
      if (answers === this.answers) this.giveUp(error);
    } finally {
      this.isChecking = false;
    }
  }

  private giveUp(cause: unknown): void {
    this.onDead();
    for (const reject of this.calls.values()) reject(cause);
  }
}
