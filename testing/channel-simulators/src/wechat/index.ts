import type { ChannelSimulator, Fault, SimulatedCall, SimulatedNotice } from '../simulator.js';
import { suspend } from '../suspend.js';
import { Account } from './account.js';
import { Api } from './api.js';
import { keyPair } from './keys.js';
import { Ledger, newPayment, type Rules, type Trade } from './ledger.js';
import type { OrderTerms } from './requests.js';
import { type Reply, Server } from './server.js';
import { notice, refundNoticeView, tradeView } from './views.js';

export interface WeChatNoticeOptions {
  /** Signed with a key that is not the platform's, though it names that one. */
  forged?: boolean;
  /** The id of the key to sign with, for an account that has both kinds. */
  serial?: string;
  event?: string;
  /** Replaces members of the content before it is encrypted. */
  content?: object;
}

class WeChat implements ChannelSimulator {
  readonly rules: Rules = {
    refundOutcome: 'SUCCESS',
    spaceRefunds: false,
    funded: true,
    billsNextMorning: false,
  };
  private readonly accounts = new Map<string, Account>();
  private readonly ledger: Ledger;
  private readonly server: Server;

  constructor(private readonly now: () => number) {
    this.ledger = new Ledger(this.rules, now);
    this.server = new Server(new Api(this.ledger, this.rules, now), this.accounts, now);
  }

  get url(): string {
    return this.server.http.url;
  }

  start(): Promise<void> {
    return this.server.http.start();
  }

  stop(): Promise<void> {
    return this.server.http.stop();
  }

  async openAccount(mode = 'public_key'): Promise<Record<string, string>> {
    if (mode !== 'public_key' && mode !== 'certificate') {
      throw new Error(`WeChat Pay has the modes public_key and certificate, not ${mode}`);
    }
    const account = new Account(await keyPair('merchant'), this.now);
    await (mode === 'public_key' ? account.issuePublicKey() : account.issuePlatformCertificate());
    this.accounts.set(account.mchid, account);
    return account.credentials();
  }

  suspendAccount({ mchid = '' }: Record<string, string>): () => void {
    return suspend(this.accounts, mchid);
  }

  /** For changing its keys. */
  account(mchid: string): Account {
    const account = this.accounts.get(mchid);
    if (!account) throw new Error(`WeChat Pay has no account ${mchid}`);
    return account;
  }

  callsAbout(orderId: string): SimulatedCall[] {
    return this.server.calls.filter((one) => one.orderId === orderId).map(({ call }) => call);
  }

  termsOf(orderId: string): OrderTerms {
    return this.trade(orderId).terms;
  }

  /** A scan leaves a Native order as it was. */
  scan(orderId: string): void {
    this.trade(orderId);
  }

  pay(orderId: string, options: { value?: number; at?: number; coupon?: number } = {}): void {
    const trade = this.trade(orderId);
    if (trade.payment) throw new Error(`The order ${orderId} is already paid`);
    const { value = trade.terms.amount.total, at = this.now(), coupon } = options;
    trade.payment = newPayment(value, at, coupon);
  }

  noticeOf(orderId: string, options: WeChatNoticeOptions = {}): SimulatedNotice {
    const trade = this.trade(orderId);
    if (!trade.payment && !options.forged) throw new Error(`The order ${orderId} is not paid`);
    const payment = trade.payment ?? newPayment(trade.terms.amount.total, this.now());
    const content = tradeView(trade, 'SUCCESS', payment);
    return this.notice(trade.account, 'TRANSACTION.SUCCESS', content, options);
  }

  /** Ends the refund as the rules say, if it is still in progress. */
  refundNoticeOf(refundId: string, options: WeChatNoticeOptions = {}): SimulatedNotice {
    const refund = this.ledger.refunds.find(({ terms }) => terms.out_refund_no === refundId);
    if (!refund) throw new Error(`WeChat Pay has no refund ${refundId}`);
    this.ledger.settle(refund);
    if (refund.status === 'PROCESSING') throw new Error(`The refund ${refundId} has not ended`);
    const event = `REFUND.${refund.status}`;
    return this.notice(refund.trade.account, event, refundNoticeView(refund), options);
  }

  notifyUrlOf(orderId: string): string {
    return this.termsOf(orderId).notify_url;
  }

  isAcknowledgement(status: number): boolean {
    return status === 200 || status === 204;
  }

  isClosed(orderId: string): boolean {
    const trade = this.findTrade(orderId);
    return trade !== undefined && this.ledger.isClosed(trade);
  }

  refundedOf(orderId: string): number {
    return this.ledger.refundedOf(this.trade(orderId));
  }

  failNext(call: SimulatedCall, fault: Fault, times: number): void {
    this.server.faults.plan(call, fault, times);
  }

  /** Changes the next replies, one each, after they are signed. */
  alterReplies(...alterations: ((reply: Reply) => Reply)[]): void {
    this.server.alterations.push(...alterations);
  }

  private notice(
    account: Account,
    event: string,
    content: object,
    options: WeChatNoticeOptions,
  ): SimulatedNotice {
    const { serial, keys } = account.signer(options.serial);
    return notice(account, {
      event: options.event ?? event,
      content: { ...content, ...options.content },
      signer: { serial, keys: options.forged ? account.keys : keys },
      at: this.now(),
    });
  }

  private findTrade(orderId: string): Trade | undefined {
    return this.ledger.trades.findLast(({ terms }) => terms.out_trade_no === orderId);
  }

  private trade(orderId: string): Trade {
    const trade = this.findTrade(orderId);
    if (!trade) throw new Error(`WeChat Pay has no order ${orderId}`);
    return trade;
  }
}

export type WeChatSimulator = ChannelSimulator & Omit<WeChat, 'start'>;

export async function startWeChat({ now = () => Date.now() } = {}): Promise<WeChatSimulator> {
  const simulator = new WeChat(now);
  await simulator.start();
  return simulator;
}
