import { EventEmitter, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { OperatorError } from '#libs/kernel';
import { verifyWebhook } from '#libs/protocol';
import type { GoodsFile } from './goods-file.js';

const PATIENCE_MS = 60_000;
const SLOWEST_BYTES_PER_MS = 5000;

interface ReceivedWebhook {
  type: string;
  data: { id: string; failure?: { message: string } };
}

/** The merchant's own server: it hosts the file, and takes only webhooks that verify. */
export class MerchantServer implements AsyncDisposable {
  readonly events: ReceivedWebhook[] = [];
  rejected = 0;
  webhookSecret = '';
  private readonly arrivals = new EventEmitter();
  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch(() => response.destroy());
  });

  private constructor(private readonly file: GoodsFile) {}

  static async open(file: GoodsFile): Promise<MerchantServer> {
    const shop = new MerchantServer(file);
    await once(shop.server.listen(0, '127.0.0.1'), 'listening');
    return shop;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  get goodsUrl(): string {
    return `${this.url}/goods`;
  }

  /** Resolves with the data of the verified webhook. */
  async waitFor(type: string, id: string): Promise<unknown> {
    const signal = AbortSignal.timeout(
      PATIENCE_MS + Math.ceil(this.file.size / SLOWEST_BYTES_PER_MS),
    );
    for (;;) {
      const about = this.events.filter(({ data }) => data.id === id);
      const awaited = about.find((event) => event.type === type);
      if (awaited) return awaited.data;
      const failure = about.find(({ data }) => data.failure)?.data.failure;
      if (failure) throw new OperatorError(`${id} failed: ${failure.message}`);
      if (this.rejected > 0) throw new OperatorError('A webhook had a wrong signature.');
      await once(this.arrivals, 'webhook', { signal }).catch(() => {
        throw new OperatorError(`The webhook ${type} did not come.`);
      });
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.server.closeAllConnections();
    await this.server[Symbol.asyncDispose]();
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (request.method === 'GET') {
      await pipeline(createReadStream(this.file.path), response);
      return;
    }
    const body = await buffer(request);
    try {
      const signature = String(request.headers['itpay-signature']);
      this.events.push(
        verifyWebhook({ body, signature, secret: this.webhookSecret }) as ReceivedWebhook,
      );
    } catch {
      this.rejected++;
      response.statusCode = 400;
    }
    response.end();
    this.arrivals.emit('webhook');
  }
}
