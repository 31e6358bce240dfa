import { LoopbackServer } from '../loopback-server.js';
import type { ChannelSimulator, SimulatedNotice } from '../simulator.js';
import type { CertificateFlaw } from './accounts.js';
import type { Values } from './formats.js';
import { Gateway, type ReceivedCall } from './gateway.js';
import { type NoticeOptions, paymentNotice, refundNotice } from './notices.js';
import { serve } from './server.js';
import { refundedFen, type Trade } from './trades.js';

export interface AlipaySimulator extends ChannelSimulator {
  /** Every request that passed authentication, oldest first. */
  readonly received: readonly ReceivedCall[];
  noticeOf(orderId: string, options?: NoticeOptions): SimulatedNotice;
  /** The notice of the order's latest refund. */
  refundNoticeOf(orderId: string): SimulatedNotice;
  /** From now on Alipay signs for that account with a new key, under a new certificate. */
  renewCertificate(appId: string, flaw?: CertificateFlaw): Promise<void>;
  /** Changes the next reply before it is signed. Several edits apply to one reply each, in turn. */
  editNextReply(edit: (reply: Values) => Values): void;
  /** Whether replies are written, and signed, with `\/` for `/`. At first they are. */
  escapeSlashes(escape: boolean): void;
  /** Offers a day's bill before the day is over, or holds one back. `date` is YYYY-MM-DD in Beijing. */
  setBillReady(date: string, ready: boolean): void;
}

export async function startAlipay({
  now = (): number => Date.now(),
} = {}): Promise<AlipaySimulator> {
  const server = new LoopbackServer((request, response) => serve(gateway, request, response));
  await server.start();
  const gateway: Gateway = new Gateway(server.url, now);

  const { accounts, trades, bills, received } = gateway;
  const tradeOf = (orderId: string): Trade => {
    const trade = trades.find(orderId);
    if (!trade) throw new Error(`Alipay has no order ${orderId}.`);
    return trade;
  };
  return {
    url: server.url,
    received,
    openAccount: (mode = 'key') => accounts.open(mode),
    suspendAccount: ({ app_id: appId = '' }) => accounts.suspend(appId),
    callsAbout: (orderId) =>
      received.flatMap(({ call, content }) =>
        call !== 'certificate' && content.out_trade_no === orderId ? [call] : [],
      ),
    scan: (orderId) => trades.scan(tradeOf(orderId)),
    pay: (orderId, { value, at } = {}) => trades.pay(tradeOf(orderId), value, at),
    noticeOf: (orderId, options = {}) => paymentNotice(tradeOf(orderId), now(), options),
    refundNoticeOf: (id) => refundNotice(tradeOf(id), trades.statusOf(tradeOf(id)), now()),
    notifyUrlOf: (orderId) => tradeOf(orderId).notifyUrl,
    isAcknowledgement: (status, body) => status === 200 && body === 'success',
    isClosed: (orderId) => trades.find(orderId)?.closed ?? false,
    refundedOf: (orderId) => refundedFen(tradeOf(orderId)),
    failNext: (call, fault, times) => gateway.faults.plan(call, fault, times),
    renewCertificate: (appId, flaw) => accounts.renewCertificate(appId, flaw),
    editNextReply: (edit) => void gateway.edits.push(edit),
    escapeSlashes(escape) {
      gateway.escapesSlashes = escape;
    },
    setBillReady: (date, ready) => void bills.readiness.set(date, ready),
    stop: () => server.stop(),
  };
}
