import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { verifyWebhook } from '#libs/protocol';
import type { Schemas } from '#libs/sdk/api-types';

const WEBHOOK_TIMEOUT_MS = 120_000;

export type Delivery = Schemas['DeliveryView'];

/** The field by which a delivery's webhooks are awaited. */
export type Subject = 'id' | 'payment_intent_id';

interface Webhook {
  id: string;
  type: string;
  data: Delivery;
}

/** A merchant's endpoint. It checks every signature, and answers at once. */
export class Receiver implements AsyncDisposable {
  secret = '';
  /** The ids of the events that have come, and how many calls brought them. */
  readonly eventIds = new Set<string>();
  calls = 0;
  /** The calls about a payment or a delivery. */
  ofSales = 0;
  lastBody = '';
  private fault: unknown;
  private readonly repeats: string[] = [];
  private readonly heard = new Map<string, PromiseWithResolvers<Delivery>>();
  private readonly server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    const chunks: Buffer[] = [];
    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', () => {
      this.take(request, Buffer.concat(chunks).toString());
      response.writeHead(204).end();
    });
  });

  private constructor(readonly subject: Subject) {}

  static async start(subject: Subject = 'id'): Promise<Receiver> {
    const receiver = new Receiver(subject);
    await once(receiver.server.listen(0, '127.0.0.1'), 'listening');
    return receiver;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/webhook`;
  }

  /** Resolves with the delivery as that webhook shows it, whether it has come already or not. */
  async next(type: 'delivery.ready' | 'delivery.delivered', id: string): Promise<Delivery> {
    const { promise, reject } = this.slot(`${type} ${id}`);
    const timer = setTimeout(() => reject(new Error(`No ${type} for ${id}`)), WEBHOOK_TIMEOUT_MS);
    try {
      return await promise;
    } finally {
      clearTimeout(timer);
      this.heard.delete(`${type} ${id}`);
    }
  }

  forget(): void {
    this.eventIds.clear();
    this.repeats.length = 0;
    this.calls = 0;
  }

  /** Throws unless each call was well signed, and no event came twice. */
  assertSound(): void {
    if (this.fault) throw new Error('A webhook did not verify', { cause: this.fault });
    if (this.repeats.length > 0) throw new Error(`Webhooks came twice: ${this.repeats.join(', ')}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.server.closeAllConnections();
    await this.server[Symbol.asyncDispose]();
    this.assertSound();
  }

  private take({ headers }: IncomingMessage, body: string): void {
    this.calls += 1;
    this.lastBody = body;
    try {
      const signature = String(headers['itpay-signature']);
      // Some gateways run with their clock moved.
      const checked = { body, signature, secret: this.secret, toleranceSeconds: Infinity };
      const { id, type, data } = verifyWebhook(checked) as Webhook;
      if (this.eventIds.has(id)) this.repeats.push(`${type} ${id}`);
      this.eventIds.add(id);
      if (/^(payment_intent|delivery)\./.test(type)) this.ofSales += 1;
      if (type.startsWith('delivery.')) this.slot(`${type} ${data[this.subject]}`).resolve(data);
    } catch (error) {
      this.fault ??= error;
    }
  }

  private slot(key: string): PromiseWithResolvers<Delivery> {
    const slot = this.heard.get(key) ?? Promise.withResolvers<Delivery>();
    this.heard.set(key, slot);
    return slot;
  }
}
