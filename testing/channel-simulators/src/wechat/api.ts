import { createHash, randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { SimulatedCall } from '../simulator.js';
import type { Account } from './account.js';
import { billOf } from './bill.js';
import type { Ledger, Rules } from './ledger.js';
import { DAY_MS, Rejection, validated } from './protocol.js';
import { ABOUT_ORDER, BILL_REQUEST, NEW_ORDER, NEW_REFUND } from './requests.js';
import { refundView, tradeView } from './views.js';

const DOWNLOAD_LIFETIME_MS = 5 * 60_000;

/** A request that was understood and is yet to be carried out. */
export interface Operation {
  call?: SimulatedCall;
  orderId?: string;
  /** A buffer is a file, and nothing at all is a 204. */
  run(): object | Buffer | undefined;
}

function ownMerchant(account: Account, { mchid }: { mchid: string }): void {
  if (mchid !== account.mchid) {
    throw new Rejection(400, 'PARAM_ERROR', 'The mchid is not that of the Authorization header');
  }
}

/** The endpoints. */
export class Api {
  private readonly files = new Map<string, { account: Account; file: Buffer; until: number }>();

  constructor(
    private readonly ledger: Ledger,
    private readonly rules: Rules,
    private readonly now: () => number,
  ) {}

  route(account: Account, method: string, url: URL, json: unknown): Operation {
    const query = Object.fromEntries(url.searchParams);
    const [, prefix, id = '', suffix = ''] =
      /^(.*\/(?:out-trade-no|refunds)\/)([^/]+)(.*)$/.exec(url.pathname) ?? [];
    const path = prefix ? `${prefix}{id}${suffix}` : url.pathname;
    switch (`${method} ${path}`) {
      case 'POST /v3/pay/transactions/native':
        return this.create(account, json);
      case 'GET /v3/pay/transactions/out-trade-no/{id}':
        return this.query(account, decodeURIComponent(id), query);
      case 'POST /v3/pay/transactions/out-trade-no/{id}/close':
        return this.close(account, decodeURIComponent(id), json);
      case 'POST /v3/refund/domestic/refunds':
        return this.refund(account, json);
      case 'GET /v3/refund/domestic/refunds/{id}':
        return this.queryRefund(account, decodeURIComponent(id));
      case 'GET /v3/certificates':
        return { run: () => account.listCertificates() };
      case 'GET /v3/bill/tradebill':
        return { call: 'bill', run: () => this.offerBill(account, query, url.origin) };
      case 'GET /v3/billdownload/file':
        return { run: () => this.file(account, query.token ?? '') };
      default:
        throw new Rejection(404, 'NOT_FOUND', 'No such endpoint');
    }
  }

  private create(account: Account, json: unknown): Operation {
    const terms = validated(NEW_ORDER, json);
    ownMerchant(account, terms);
    const run = (): object => ({ code_url: this.ledger.create(account, terms) });
    return { call: 'create', orderId: terms.out_trade_no, run };
  }

  private query(account: Account, orderId: string, query: unknown): Operation {
    ownMerchant(account, validated(ABOUT_ORDER, query));
    const run = (): object => {
      const trade = this.ledger.trade(account, orderId);
      return tradeView(trade, this.ledger.stateOf(trade), trade.payment);
    };
    return { call: 'query', orderId, run };
  }

  private close(account: Account, orderId: string, json: unknown): Operation {
    ownMerchant(account, validated(ABOUT_ORDER, json));
    const run = (): undefined => {
      this.ledger.close(this.ledger.trade(account, orderId));
    };
    return { call: 'close', orderId, run };
  }

  private refund(account: Account, json: unknown): Operation {
    const terms = validated(NEW_REFUND, json);
    const run = (): object => refundView(this.ledger.refund(account, terms));
    return { call: 'refund', orderId: terms.out_trade_no, run };
  }

  private queryRefund(account: Account, refundId: string): Operation {
    const refund = this.ledger.findRefund(account, refundId);
    const run = (): object => {
      if (!refund) throw new Rejection(404, 'RESOURCE_NOT_EXISTS', 'No such refund');
      this.ledger.settle(refund);
      return refundView(refund);
    };
    return { call: 'queryRefund', orderId: refund?.terms.out_trade_no, run };
  }

  private offerBill(account: Account, query: unknown, origin: string): object {
    const { bill_date: date, tar_type: packing } = validated(BILL_REQUEST, query);
    const ageMs = this.now() - Date.parse(`${date}T00:00:00+08:00`);
    if (ageMs < 0 || ageMs > 93 * DAY_MS) {
      throw new Rejection(400, 'INVALID_REQUEST', 'The date is not within the last three months');
    }
    if (this.rules.billsNextMorning && ageMs < DAY_MS + 10 * 3_600_000) {
      throw new Rejection(400, 'STATEMENT_CREATING', 'The bill is being made');
    }
    const bill = billOf(this.ledger, account, date);
    if (!bill) throw new Rejection(400, 'NO_STATEMENT_EXIST', 'No bill for that day');
    const token = randomBytes(24).toString('base64url');
    const until = this.now() + DOWNLOAD_LIFETIME_MS;
    this.files.set(token, { account, file: packing ? gzipSync(bill) : bill, until });
    return {
      hash_type: 'SHA1',
      hash_value: createHash('sha1').update(bill).digest('hex'),
      download_url: `${origin}/v3/billdownload/file?token=${token}`,
    };
  }

  private file(account: Account, token: string): Buffer {
    const offered = this.files.get(token);
    if (offered?.account === account && this.now() <= offered.until) return offered.file;
    throw new Rejection(400, 'INVALID_REQUEST', 'The download address is not valid');
  }
}
