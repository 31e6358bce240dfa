import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type { SecureContextOptions } from 'node:tls';
import { expect } from 'vitest';
import { serve } from './server.js';

export interface ReceivedCall {
  path: string;
  headers: IncomingHttpHeaders;
  raw: string;
  event: any;
  receivedAt: number;
}

/** A merchant's endpoint, which keeps every webhook and callback that it gets. */
export class Receiver {
  url = '';
  readonly calls: ReceivedCall[] = [];
  /** Replace it to fail, hang or answer with a body. */
  answer = (_call: ReceivedCall, response: ServerResponse): unknown => response.end();

  static async start(certificate?: SecureContextOptions) {
    const receiver = new Receiver();
    receiver.url = await serve(async (request, response) => {
      // A gateway that is killed may break a call off.
      const raw = await text(request).catch(() => undefined);
      if (raw === undefined) return;
      const { url: path = '', headers } = request;
      const call = { path, headers, raw, event: JSON.parse(raw), receivedAt: Date.now() };
      receiver.calls.push(call);
      receiver.answer(call, response);
    }, certificate);
    return receiver;
  }

  /** The calls about that payment or delivery, of one type if given. */
  about(id: string, type?: string) {
    return this.calls.filter(
      ({ event }) => (event.data?.id ?? event.delivery_id) === id && (!type || event.type === type),
    );
  }

  /** Resolves with the nth such call. */
  async waitFor(type: string, id: string, nth = 1) {
    await expect
      .poll(() => this.about(id, type).length, { message: `${type} for ${id}` })
      .toBeGreaterThanOrEqual(nth);
    return this.about(id, type)[nth - 1]!;
  }
}
