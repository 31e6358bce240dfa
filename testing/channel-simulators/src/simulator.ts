export type SimulatedCall = 'create' | 'query' | 'close' | 'refund' | 'queryRefund' | 'bill';

export type Fault =
  /** Answers with the channel's system error, having done nothing. */
  | 'error'
  /** Does the work, and then never answers. */
  | 'lostReply';

export interface SimulatedNotice {
  headers: Record<string, string>;
  body: string;
}

/** A payment channel on loopback. Orders are named by the 26 characters of a payment's id. */
export interface ChannelSimulator {
  /** The channel's base URL. */
  readonly url: string;
  /** Opens a new account there, and returns its credentials as a merchant would paste them. */
  openAccount(mode?: string): Promise<Record<string, string>>;
  /** The channel refuses the account's credentials, until the returned function is called. */
  suspendAccount(credentials: Record<string, string>): () => void;
  /** The requests about an order that passed authentication, oldest first. */
  callsAbout(orderId: string): SimulatedCall[];
  /** The payer opens the QR code in their wallet, and does not pay yet. */
  scan(orderId: string): void;
  /** The payer pays, whether or not the order is still open. No notice is sent. `value` is minor units. */
  pay(orderId: string, options?: { value?: number; at?: number }): void;
  /** The order's notice of payment. A forged one says that it was paid, and does not come from the channel. */
  noticeOf(orderId: string, options?: { forged?: boolean }): SimulatedNotice;
  /** Where the order asked for its notices; undefined if the channel has one URL for each account. */
  notifyUrlOf(orderId: string): string | undefined;
  /** Whether the channel would take this reply to a notice as final. */
  isAcknowledgement(status: number, body: string): boolean;
  isClosed(orderId: string): boolean;
  /** Minor units. */
  refundedOf(orderId: string): number;
  /** The next calls of that kind go wrong. Zero times ends it. */
  failNext(call: SimulatedCall, fault: Fault, times: number): void;
  stop(): Promise<void>;
}
