import type { OutboundRequest, OutboundResponse } from '#libs/runtime/outbound';
import { readReply } from '../channel-errors.js';
import type { ChannelContext } from '../channel.js';
import type { Merchant } from './credentials.js';
import { failureOf } from './failures.js';
import { authorization, readSignature, type Signature } from './signatures.js';

export interface Call extends Partial<
  Pick<OutboundRequest, 'signal' | 'idleTimeoutMs' | 'totalTimeoutMs'>
> {
  /** The path and query. */
  target: string;
  /** With it the call is a POST. */
  json?: object;
}

/** Makes signed calls, and rejects for any status outside 2xx. It verifies no reply. */
export class Transport {
  constructor(
    private readonly merchant: Merchant,
    private readonly context: ChannelContext,
  ) {}

  async open({ target, json, ...limits }: Call): Promise<OutboundResponse> {
    const { merchant, context } = this;
    const method = json ? 'POST' : 'GET';
    const body = json && JSON.stringify(json);
    const headers = {
      accept: 'application/json',
      'user-agent': 'ItPay-Gateway',
      authorization: authorization(merchant, { method, target, body }, context.now()),
      ...(json && { 'content-type': 'application/json' }),
      // An account that is switching to the public key gets replies under it only by asking.
      ...(merchant.wechatKey && { 'wechatpay-serial': merchant.wechatKey.id }),
    };
    const url = context.baseUrl + target;
    const response = await context.request({ url, method, headers, body, ...limits });
    if (response.status >= 200 && response.status < 300) return response;
    throw failureOf(response.status, await readReply(response));
  }

  async send(call: Call): Promise<{ body: Buffer; signature: Signature }> {
    const response = await this.open(call);
    const body = await readReply(response);
    const signature = readSignature((name) => response.header(name), body, this.context.now());
    return { body, signature };
  }
}
