import type { Socket } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { messageOf } from '#libs/kernel';
import type { RedisAddress } from './redis-url.js';

/** Silence is counted in ticks, so that a stall of this process is not blamed on Redis. */
const TICK_MS = 250;
const SILENT_TICKS = 6;

/** Replies that speak of the server's state or settings, and not of a fault in the command. */
const CANNOT_SERVE =
  /\b(LOADING|READONLY|OOM|BUSY|MISCONF|MASTERDOWN|NOREPLICAS|CLUSTERDOWN|MOVED|NOAUTH|NOPERM)\b/;

/** The client neither reconnects, queues, resends nor follows a server to another address. */
const OPTIONS = {
  lazyConnect: true,
  retryStrategy: null,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  maintNotifications: 'disabled',
  enableReadyCheck: false,
  disableClientInfo: true,
  disconnectTimeout: 0,
  protocol: 2,
} satisfies RedisOptions;

export type Command<Result> = (client: Redis) => Promise<Result>;

/** One connection, given up for good at the first sign that Redis cannot serve on it. */
export class Session {
  private readonly client: Redis;
  private readonly ending = new AbortController();
  private readonly waiting = new Map<Promise<unknown>, (reason: unknown) => void>();
  private readonly watchdog = setInterval(() => this.checkForSilence(), TICK_MS);
  private bytesHeard = 0;
  private silentTicks = 0;

  constructor(private readonly address: RedisAddress) {
    const { database, ...options } = address;
    this.client = new Redis({ ...options, ...OPTIONS });
    this.client.on('error', (error) => this.end(error));
    this.client.on('end', () => this.end(new Error('The connection was closed')));
  }

  /** Aborts when the session ends, with the cause as its reason. */
  get ended(): AbortSignal {
    return this.ending.signal;
  }

  async open(): Promise<void> {
    const { database } = this.address;
    await this.send((client) => client.connect());
    // Left to the client, a refused SELECT would carry on in database 0.
    if (database > 0) await this.send((client) => client.select(database));
  }

  async send<Result>(command: Command<Result>): Promise<Result> {
    this.ended.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    this.waiting.set(promise, reject);
    try {
      this.gatherWrites();
      command(this.client).then(resolve, reject);
      return await promise;
    } catch (error) {
      if (!isRefusal(error) || CANNOT_SERVE.test(error.message)) this.end(error);
      throw withoutArguments(error);
    } finally {
      this.waiting.delete(promise);
    }
  }

  /** Resolves once the commands already sent have been answered or given up. */
  async drain(): Promise<void> {
    await Promise.allSettled(this.waiting.keys());
  }

  end(cause: unknown): void {
    if (this.ended.aborted) return;
    this.ending.abort(withoutArguments(cause));
    clearInterval(this.watchdog);
    for (const reject of this.waiting.values()) reject(this.ended.reason);
    this.client.disconnect();
  }

  /** The commands of one turn of the event loop leave in one packet. */
  private gatherWrites(): void {
    const socket = this.client.stream as Socket | undefined;
    if (!socket || socket.writableCorked > 0) return;
    socket.cork();
    setImmediate(() => socket.uncork());
  }

  private checkForSilence(): void {
    const bytesHeard = (this.client.stream as Socket | undefined)?.bytesRead ?? 0;
    const silent = this.waiting.size > 0 && bytesHeard === this.bytesHeard;
    this.bytesHeard = bytesHeard;
    this.silentTicks = silent ? this.silentTicks + 1 : 0;
    if (this.silentTicks >= SILENT_TICKS) {
      this.end(new Error(`No answer for ${SILENT_TICKS * TICK_MS} ms`));
    }
  }
}

export function isRefusal(error: unknown): error is Error {
  return error instanceof Error && error.name === 'ReplyError';
}

/** The client attaches the command to its errors, which would put whole documents in the log. */
function withoutArguments(error: unknown): Error {
  if (!(error instanceof Error)) return new Error(messageOf(error));
  Reflect.deleteProperty(error, 'command');
  return error;
}
