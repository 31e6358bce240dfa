import { backoffMs, pause, Unavailable } from '#libs/kernel';
import type { RedisAddress } from './redis-url.js';
import { type Command, Connection } from './connection.js';

const HEARTBEAT_MS = 1000;
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 500;

export interface ConnectionHooks {
  /** Has to succeed on each new connection before any call is let through. */
  prepare: Command<unknown>;
  /** Repeated, so that a dead connection is replaced even while no one calls. */
  heartbeat: Command<unknown>;
  /** Called once at the start of each outage, and once at its end. */
  onDown(cause: unknown): void;
  onUp(): void;
}

/** Keeps a connection open for as long as Redis can serve, and refuses calls in between. */
export class ReconnectingClient {
  private readonly firstAttempt = Promise.withResolvers<undefined>();
  private readonly closing = new AbortController();
  private readonly running: Promise<void>;
  private latest: Connection | undefined;
  private ready: Connection | undefined;
  private outage: unknown;

  constructor(
    private readonly address: RedisAddress,
    private readonly hooks: ConnectionHooks,
  ) {
    this.running = this.run();
  }

  /** After `Unavailable` the command may or may not have run. It is never sent again. */
  async send<Result>(command: Command<Result>): Promise<Result> {
    if (!this.ready) await this.firstAttempt.promise;
    const connection = this.ready;
    if (!connection) throw new Unavailable('Redis', { cause: this.outage });
    try {
      return await connection.send(command);
    } catch (error) {
      throw connection.ended.aborted ? new Unavailable('Redis', { cause: error }) : error;
    }
  }

  async close(): Promise<void> {
    const { ready } = this;
    this.closing.abort();
    this.ready = undefined;
    this.outage = new Error('The connection has been closed');
    await ready?.drain();
    this.latest?.end(this.outage);
    await this.running;
  }

  private async run(): Promise<void> {
    let failures = 0;
    while (!this.isClosed()) {
      const connection = (this.latest = new Connection(this.address));
      try {
        await connection.open();
        await connection.send(this.hooks.prepare);
        if (failures > 0) this.hooks.onUp();
        failures = 0;
        await this.serve(connection);
      } catch (error) {
        connection.end(error);
      }

      this.ready = undefined;
      this.firstAttempt.resolve(undefined);
      if (this.isClosed()) return;
      this.outage = connection.ended.reason;
      if (++failures === 1) this.hooks.onDown(this.outage);
      await pause(backoffMs(failures, FIRST_RETRY_MS, LONGEST_RETRY_MS), this.closing.signal);
    }
  }

  /** Rejects when the connection ends. */
  private async serve(connection: Connection): Promise<never> {
    this.closing.signal.throwIfAborted();
    this.ready = connection;
    this.firstAttempt.resolve(undefined);
    for (;;) {
      await pause(HEARTBEAT_MS, connection.ended);
      await connection.send(this.hooks.heartbeat);
    }
  }

  private isClosed(): boolean {
    return this.closing.signal.aborted;
  }
}
