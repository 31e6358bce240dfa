import type { IncomingHttpHeaders } from 'node:http';
import type { Money } from '#libs/money';
import type { OutboundRequest, OutboundResponse } from '#libs/runtime/outbound';

/** Times in this file are milliseconds since the Unix epoch. */
export interface Order {
  /** 26 characters of A-Z and 0-9: the payment's id without its prefix. */
  id: string;
  amount: Money;
  /** The merchant's text, of any length and with any characters. */
  description: string;
  createdAt: number;
  expiresAt: number;
}

export interface OpenedOrder {
  qrCode: string;
  /** Set if the code may die before the order does. Creating the order again then gives a new one. */
  qrLifetimeMs?: number;
}

/** Money that the channel has taken. It may differ from the order: the caller compares. */
export interface ChannelPayment {
  transactionId: string;
  amount: Money;
  paidAt: number;
}

/** An order that the channel has not heard of is `open`. */
export type OrderState =
  { status: 'open' } | { status: 'closed' } | { status: 'paid'; payments: ChannelPayment[] };

export interface RefundOrder {
  /** 28 characters of A-Z and 0-9. Sending one twice refunds once. */
  id: string;
  order: Order;
  amount: Money;
  reason?: string;
}

export type RefundState =
  | { status: 'succeeded'; refundedAt?: number }
  | { status: 'pending'; askAgainInMs?: number }
  /** No money has moved, and none will. */
  | { status: 'failed'; message: string }
  /** The merchant has to see to it in person. */
  | { status: 'manual'; message: string };

export interface RawNotice {
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export type Notice = { acknowledgement: NoticeReply } & (
  | { kind: 'paid'; orderId: string; payment: ChannelPayment }
  /** Says that the order was paid, but proves nothing. Only a query can confirm it. */
  | { kind: 'claim'; orderId: string; transactionId?: string }
  /** One of the order's refunds has changed. */
  | { kind: 'refund'; orderId: string }
  | { kind: 'other' }
);

export interface NoticeReply {
  status: number;
  contentType: string;
  body: string;
}

export type Bill =
  /**
   * The file as the channel serves it. Reading it throws if it is not what the channel announced.
   * `overHttp`: neither TLS nor a signed hash protects it.
   */
  | { status: 'ready'; content: AsyncIterable<Uint8Array>; overHttp?: boolean }
  /** Nothing happened on that day. */
  | { status: 'empty' }
  | { status: 'not_yet' }
  | { status: 'not_offered' };

/**
 * One merchant's account at one channel. A method rejects with `ChannelRefusal` for a definite no, and
 * with `OutcomeUnknown` for a timeout, a fault at the channel, or a reply that does not verify. It does
 * not retry: the caller does, with the same id.
 */
export interface Channel {
  create(order: Order): Promise<OpenedOrder>;
  query(order: Order): Promise<OrderState>;
  /** `open` if its QR code cannot be withdrawn, and may be paid until it expires. */
  close(order: Order): Promise<OrderState>;
  refund(refund: RefundOrder): Promise<RefundState>;
  /** Undefined if the channel does not have it, so that it has to be sent again. */
  queryRefund(refund: RefundOrder): Promise<RefundState | undefined>;
  /** Rejects with `BadNotice` unless the channel sent these very bytes about this account. */
  verifyNotice(notice: RawNotice): Promise<Notice>;
  /** `date` is YYYY-MM-DD in the channel's time zone. */
  fetchBill(date: string, signal: AbortSignal): Promise<Bill>;
}

export type Credentials = Record<string, string>;

export interface CredentialField {
  name: string;
  description: string;
  /** False also for a field that only one of the channel's modes needs. */
  required: boolean;
  kind: 'text' | 'secret' | 'pem';
}

export interface ChannelContext {
  /** With no slash at its end. */
  baseUrl: string;
  notifyUrl: string;
  /** Follows no redirect and has the channel time limit, unless told otherwise. Failing to get an answer is `OutcomeUnknown`. */
  request(
    request: Pick<OutboundRequest, 'url' | 'method'> & Partial<OutboundRequest>,
  ): Promise<OutboundResponse>;
  now(): number;
}
