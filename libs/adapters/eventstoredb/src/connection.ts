import { setMaxListeners } from 'node:events';
import { status } from '@grpc/grpc-js';
import { SECOND_MS, Watchdog, withTimeout } from '#libs/kernel';
import type { CallOptions, Client } from './client.js';
import { askGossip, GOSSIP_MS } from './discovery.js';
import { CallFailed, timedOut } from './failures.js';

/** A call is cancelled this long after its caller has timed out: deadlines count our own stalls too. */
const DEADLINE_MARGIN_MS = 6 * SECOND_MS;
const PING_AFTER_MS = 250;

/** `retired` aborts when the connection is given up, for work that outlives the call. */
export type Work<Result> = (
  client: Client,
  options: CallOptions,
  retired: AbortSignal,
) => Promise<Result>;

/** A client and the calls in flight on it, which may finish before its channel closes. */
export class Connection {
  private readonly retirement = new AbortController();
  private client: Client | undefined;
  private readonly watchdog = new Watchdog({
    silenceMs: PING_AFTER_MS + GOSSIP_MS,
    onSilence: () => this.giveUp('The connection has gone silent'),
    // Until there is a client, discovery has timeouts of its own.
    ping: { afterMs: PING_AFTER_MS, send: async () => this.client && askGossip(this.client) },
  });

  constructor(
    private readonly opening: Promise<Client>,
    private readonly onDead: () => void,
  ) {
    setMaxListeners(0, this.retirement.signal);
    opening.then((client) => {
      this.client = client;
      client.onDisconnect(() => this.watchdog.failCalls(this.giveUp('The connection was lost')));
    }, onDead);
  }

  run<Result>(work: Work<Result>, timeoutMs: number): Promise<Result> {
    const options = { requiresLeader: true, deadline: timeoutMs + DEADLINE_MARGIN_MS } as const;
    const call = this.opening.then((client) => work(client, options, this.retirement.signal));
    return withTimeout(this.watchdog.watch(call), timeoutMs, timedOut);
  }

  async retire(): Promise<void> {
    this.retirement.abort();
    const client = await this.opening.catch(() => undefined);
    // A long scan is not waited for.
    await withTimeout(this.watchdog.drain(), DEADLINE_MARGIN_MS, timedOut).catch(() => undefined);
    client?.closeChannel();
  }

  private giveUp(reason: string): Error {
    this.onDead();
    return new CallFailed(status.UNAVAILABLE, reason);
  }
}
