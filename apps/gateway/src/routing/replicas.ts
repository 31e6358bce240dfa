import { Agent as HttpAgent, type ClientRequest, request, type RequestOptions } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import type { Socket } from 'node:net';
import { type ServiceName, Unavailable, withTimeout } from '#libs/kernel';

const CONNECT_WITHIN_MS = 1000;
const COOLDOWN_MS = 3000;
/**
 * The gateway has to be the one to close an idle connection, or a request could cross the close. So this
 * is shorter than the time for which a service drains.
 */
const KEEP_ALIVE = { keepAlive: true, timeout: 2000 };

export interface Replica {
  url: URL;
  agent: HttpAgent;
  cooldownUntil: number;
}

/** One service's addresses, used round-robin. One that has just failed is tried last. */
export class Replicas implements Disposable {
  private readonly replicas: Replica[];
  private requests = 0;

  constructor(
    readonly service: ServiceName,
    urls: string[],
  ) {
    this.replicas = urls.map((text) => {
      const url = new URL(text);
      const agent =
        url.protocol === 'https:' ? new HttpsAgent(KEEP_ALIVE) : new HttpAgent(KEEP_ALIVE);
      return { url, agent, cooldownUntil: 0 };
    });
  }

  /** A connected request with nothing sent yet, so that moving on to the next replica is safe. */
  async open(options: RequestOptions): Promise<{ outgoing: ClientRequest; replica: Replica }> {
    let cause: unknown;
    for (const replica of this.inOrder()) {
      const outgoing = request(replica.url, { ...options, agent: replica.agent });
      try {
        await connected(outgoing);
        return { outgoing, replica };
      } catch (error) {
        cause = error;
        this.markFailed(replica);
      }
    }
    throw new Unavailable(`${this.service} service`, { cause });
  }

  markFailed(replica: Replica): void {
    replica.cooldownUntil = performance.now() + COOLDOWN_MS;
  }

  [Symbol.dispose](): void {
    for (const { agent } of this.replicas) agent.destroy();
  }

  private inOrder(): Replica[] {
    const first = this.requests++ % this.replicas.length;
    const now = performance.now();
    return [...this.replicas.slice(first), ...this.replicas.slice(0, first)].sort(
      (a, b) => Number(a.cooldownUntil > now) - Number(b.cooldownUntil > now),
    );
  }
}

async function connected(outgoing: ClientRequest): Promise<void> {
  const { promise, resolve, reject } = Promise.withResolvers<undefined>();
  // Stays attached: an error with no listener would end the process.
  outgoing.on('error', reject);
  outgoing.once('socket', (socket: Socket) => {
    if (socket.connecting) socket.once('connect', () => resolve(undefined));
    else resolve(undefined);
  });
  await withTimeout(promise, CONNECT_WITHIN_MS, () => {
    outgoing.destroy();
    return new Error('No connection in time');
  });
}
