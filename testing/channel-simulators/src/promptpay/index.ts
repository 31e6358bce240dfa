import { LoopbackServer } from '../loopback-server.js';
import type { ChannelSimulator, SimulatedNotice } from '../simulator.js';
import { Api, BASE_PATH, objectIn } from './api.js';
import { Bank, describeTransfer, newTransfer, type QrTerms, type Transfer } from './bank.js';

export interface ScbOptions {
  now?: () => number;
  /** SCB does not document what an inquiry says of an unpaid order. The default is `no_record`. */
  unpaidReply?: 'no_record' | 'no_rows';
}

/** Its accounts' modes are `two_references`, the default, `one_reference` and `qr_v1`. */
export interface ScbSimulator extends ChannelSimulator {
  /** What the order's latest QR code was issued for. */
  termsOf(orderId: string): QrTerms;
  /** The bank gives the order's latest payment back. */
  reverse(orderId: string): void;
  revokeTokens(credentials: Record<string, string>): void;
  tokensIssuedTo(credentials: Record<string, string>): number;
}

const MODES = ['two_references', 'one_reference', 'qr_v1'];

function openAccount(bank: Bank, mode = 'two_references'): Record<string, string> {
  if (!MODES.includes(mode)) throw new Error(`SCB's modes are ${MODES.join(', ')}, not ${mode}`);
  const biller = bank.addBiller({
    references: mode === 'one_reference' ? 1 : 2,
    hasQrV2: mode !== 'qr_v1',
  });
  return {
    api_key: biller.apiKey,
    api_secret: biller.apiSecret,
    biller_id: biller.id,
    ref3_prefix: biller.prefix,
    ...(biller.references === 1 && { references: '1' }),
    ...(!biller.hasQrV2 && { qr_api: 'v1' }),
  };
}

function transfersOf(bank: Bank, orderId: string): Transfer[] {
  return bank.qrsOf(orderId).flatMap(({ transfers }) => transfers);
}

function latestTransferOf(bank: Bank, orderId: string): Transfer {
  const transfer = transfersOf(bank, orderId).at(-1);
  if (!transfer) throw new Error(`Order ${orderId} has not been paid`);
  return transfer;
}

/** Callbacks are unsigned, so a forged one differs only in telling of a transfer that never was. */
function noticeOf(bank: Bank, orderId: string, forged: boolean): SimulatedNotice {
  const qr = bank.latestQrOf(orderId);
  if (!forged && !qr.ref3?.startsWith(qr.biller.prefix))
    throw new Error(`SCB sends no callback for order ${orderId}: its ref3 lacks the prefix`);
  const transfer = forged
    ? newTransfer(qr.satang ?? 1, bank.now())
    : latestTransferOf(bank, orderId);
  const body = JSON.stringify(describeTransfer(qr, transfer));
  return { headers: { 'content-type': 'application/json' }, body };
}

/** Siam Commercial Bank's partner API for PromptPay bill payments. */
export async function startScb(options: ScbOptions = {}): Promise<ScbSimulator> {
  const bank = new Bank(options.now ?? Date.now);
  const api = new Api(bank, options.unpaidReply ?? 'no_record');
  const server = new LoopbackServer((request, response) => api.handle(request, response));
  await server.start();
  const announced = new Set<unknown>();

  return {
    url: server.url + BASE_PATH,
    openAccount: (mode) => new Promise((resolve) => resolve(openAccount(bank, mode))),
    suspendAccount: (credentials) => bank.suspend(credentials.api_key),
    callsAbout: (orderId) =>
      api.calls.filter(({ ref1 }) => ref1 === orderId.slice(0, 20)).map(({ call }) => call),
    // The bank hears nothing of a scan, but there has to be a code.
    scan: (orderId) => void bank.latestQrOf(orderId),
    pay(orderId, { value, at = bank.now() } = {}) {
      const qr = bank.latestQrOf(orderId);
      const satang = value ?? qr.satang;
      if (satang === undefined) throw new Error(`The QR code of order ${orderId} has no amount`);
      qr.transfers.push(newTransfer(satang, at));
    },
    noticeOf(orderId, { forged = false } = {}) {
      const notice = noticeOf(bank, orderId, forged);
      announced.add(objectIn(notice.body)?.transactionId);
      return notice;
    },
    notifyUrlOf: () => undefined,
    isAcknowledgement(status, body) {
      const { resCode, resDesc, transactionId } = objectIn(body) ?? {};
      const accepts = status === 200 && resCode === '00' && resDesc === 'success';
      return accepts && announced.has(transactionId);
    },
    // No call withdraws a code.
    isClosed: () => false,
    refundedOf: (orderId) =>
      transfersOf(bank, orderId).reduce((sum, one) => sum + (one.reversed ? one.satang : 0), 0),
    failNext: (call, fault, times) => api.faults.plan(call, fault, times),
    termsOf(orderId) {
      const { biller, transfers, ...terms } = bank.latestQrOf(orderId);
      return terms;
    },
    reverse(orderId) {
      latestTransferOf(bank, orderId).reversed = true;
    },
    revokeTokens: (credentials) => bank.billerWith(credentials.api_key).tokens.clear(),
    tokensIssuedTo: (credentials) => bank.billerWith(credentials.api_key).tokensIssued,
    stop: () => server.stop(),
  };
}
