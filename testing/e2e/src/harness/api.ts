import { expect } from 'vitest';
import { assertDocumented } from './openapi-check.js';

export interface Reply {
  status: number;
  headers: Headers;
  body: any;
}

/** A plain HTTP client. Each reply must also fit the gateway's own OpenAPI document. */
export class Api {
  constructor(
    private readonly gateway: { url: string },
    readonly token?: string,
  ) {}

  /** A string or bytes are sent as they are, and anything else as JSON. */
  async call(method: string, path: string, body?: unknown, headers: Record<string, string> = {}) {
    const isRaw = typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(this.gateway.url + path, {
      method,
      headers: {
        ...(this.token && bearer(this.token)),
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: isRaw ? (body as any) : JSON.stringify(body),
    });
    const reply: Reply = {
      status: response.status,
      headers: response.headers,
      body: await response.json(),
    };
    await assertDocumented(this.gateway.url, method, path, reply);
    return reply;
  }

  /** Resolves with the body of a reply that has to be a success. */
  async ok(...request: Parameters<Api['call']>) {
    const { status, body } = await this.call(...request);
    expect(status, JSON.stringify(body)).toBeLessThan(300);
    return body;
  }
}

export function bearer(token: string): Record<string, string> {
  return { authorization: `Bearer ${token}` };
}

/** Status and error code in one string, such as `410 delivery_revoked`. */
export function outcome({ status, body }: { status: number; body: any }) {
  return `${status} ${body?.error?.code ?? ''}`.trim();
}

/** Follows a link as a buyer would. `body` is the JSON of a refusal. */
export async function download(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  const bytes = Buffer.from(await response.arrayBuffer());
  const { status, headers } = response;
  const body = status >= 400 && bytes.length > 0 ? JSON.parse(bytes.toString()) : undefined;
  return { status, headers, bytes, body };
}
