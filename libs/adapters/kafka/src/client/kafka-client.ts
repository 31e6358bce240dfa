import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import {
  type ISocketFactoryArgs,
  Kafka,
  logLevel,
  type RetryOptions,
  type SASLOptions,
} from 'kafkajs';
import type { KafkaAccess } from '../options.js';
import type { ClientLog } from './client-log.js';
import { stopIdleTimerLoop } from './idle-timer.js';

const CONNECT_TIMEOUT_MS = 5000;
export const REQUEST_TIMEOUT_MS = 10_000;

/** About two seconds in all: enough for a change of leader. An outage is the caller's to wait out. */
export const RETRY = { retries: 6, initialRetryTime: 50, maxRetryTime: 500, multiplier: 2 };

/**
 * A kafkajs client whose connections can all be destroyed at once. Its own `disconnect` waits for
 * answers that may never come, and a retry under way connects again behind it.
 */
export class KafkaClient implements Disposable {
  readonly kafka: Kafka;
  private readonly sockets = new Set<Socket>();
  private isDestroyed = false;

  constructor(
    { brokers, namespace, tls, sasl }: KafkaAccess,
    log: ClientLog,
    retry: RetryOptions = RETRY,
  ) {
    stopIdleTimerLoop();
    this.kafka = new Kafka({
      clientId: namespace,
      // An empty list is the one connection failure that kafkajs does not retry.
      brokers: () => (this.isDestroyed ? [] : brokers),
      ssl: tls,
      // A copy, because kafkajs writes to it.
      sasl: sasl && ({ ...sasl } as SASLOptions),
      socketFactory: (target) => this.connect(target),
      connectionTimeout: CONNECT_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      retry,
      logLevel: logLevel.WARN,
      logCreator: () => (entry) => {
        if (!this.isDestroyed) log.write(entry);
      },
    });
  }

  destroy(): void {
    this.isDestroyed = true;
    // With an error, or kafkajs would not notice and its requests would wait for their timeouts.
    for (const socket of this.sockets) socket.destroy(new Error('The client was destroyed'));
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  private connect({ host, port, ssl, onConnect }: ISocketFactoryArgs): Socket {
    if (this.isDestroyed) throw new Error('The client was destroyed');
    const servername = isIP(host) ? undefined : host;
    const socket = (ssl as typeof ssl | null)
      ? connectTls({ ...ssl, host, port, servername }, onConnect)
      : connect({ host, port }, onConnect);
    this.sockets.add(socket);
    socket.once('close', () => this.sockets.delete(socket));
    return socket.setNoDelay(true);
  }
}
