import { sign } from 'node:crypto';
import iconv from 'iconv-lite';
import { Faults } from '../faults.js';
import type { Fault, SimulatedCall } from '../simulator.js';
import { type Account, Accounts } from './accounts.js';
import { authenticate, type Parameters } from './authentication.js';
import { Bills } from './bills.js';
import { Content } from './content.js';
import type { Values } from './formats.js';
import { businessFailure, Rejection } from './rejection.js';
import { Trades } from './trades.js';

export interface ReceivedCall {
  call: SimulatedCall | 'certificate';
  parameters: Parameters;
  content: Values;
}

export interface Reply {
  contentType: string;
  body: Buffer;
}

const CALLS = new Map<string, ReceivedCall['call']>([
  ['alipay.trade.precreate', 'create'],
  ['alipay.trade.query', 'query'],
  ['alipay.trade.close', 'close'],
  ['alipay.trade.refund', 'refund'],
  ['alipay.trade.fastpay.refund.query', 'queryRefund'],
  ['alipay.data.dataservice.bill.downloadurl.query', 'bill'],
  ['alipay.open.app.alipaycert.download', 'certificate'],
]);

function envelope(name: string, inner: string, charset: string, signer?: Account): Reply {
  const members = [`"${name}":${inner}`];
  if (signer) {
    const signature = sign('sha256', iconv.encode(inner, charset), signer.signingKey);
    if (signer.certificates) members.push(`"alipay_cert_sn":"${signer.certificates.alipay.sn}"`);
    members.push(`"sign":"${signature.toString('base64')}"`);
  }
  const body = iconv.encode(`{${members.join(',')}}`, charset);
  return { contentType: `text/html;charset=${charset}`, body };
}

/** What stands behind `gateway.do`. */
export class Gateway {
  readonly accounts = new Accounts();
  readonly trades: Trades;
  readonly bills: Bills;
  readonly received: ReceivedCall[] = [];
  readonly faults = new Faults();
  readonly edits: ((reply: Values) => Values)[] = [];
  /** Alipay writes `/` as `\/`, so a client that verifies re-serialised JSON fails. */
  escapesSlashes = true;

  constructor(
    private readonly baseUrl: string,
    now: () => number,
  ) {
    this.trades = new Trades(now);
    this.bills = new Bills(this.trades, now);
  }

  /** Undefined if the reply is to be lost. */
  answer(query: Parameters, form: Parameters): Reply | undefined {
    // The charset counts only in the query string.
    const parameters: Parameters = { ...form, ...query, charset: query.charset ?? '' };
    const { method = '', app_id: appId = '' } = parameters;
    const charset = /^utf-8$/i.test(query.charset ?? '') ? 'utf-8' : 'GBK';
    const call = CALLS.get(method);
    if (!call) {
      const { reply } = new Rejection(40002, 'isv.invalid-method', '不存在的方法名');
      return envelope('error_response', JSON.stringify(reply), charset);
    }
    const account = this.accounts.find(appId);
    let fault: Fault | undefined;
    let values: Values;
    try {
      authenticate(parameters, account);
      const content = new Content(parameters.biz_content);
      this.received.push({ call, parameters, content: content.values });
      fault = this.faults.take(call);
      if (fault === 'error') throw systemError(call);
      values = { code: '10000', msg: 'Success', ...this.run(call, account, content, parameters) };
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      values = error.reply;
    }
    if (fault === 'lostReply') return undefined;
    const json = JSON.stringify(this.edits.shift()?.(values) ?? values);
    const inner = this.escapesSlashes ? json.replaceAll('/', '\\/') : json;
    const signer = call === 'certificate' ? undefined : account;
    return envelope(`${method.replaceAll('.', '_')}_response`, inner, charset, signer);
  }

  private run(
    call: ReceivedCall['call'],
    account: Account,
    content: Content,
    parameters: Parameters,
  ): Values {
    switch (call) {
      case 'create':
        return this.trades.precreate(account, content, parameters.notify_url);
      case 'bill':
        return this.bills.link(account, content, this.baseUrl);
      case 'certificate':
        return certificateOf(account, content);
      default:
        return this.trades[call](account, content);
    }
  }
}

function systemError(call: ReceivedCall['call']): Rejection {
  return call === 'bill'
    ? new Rejection(20000, 'isp.unknow-error', '系统繁忙')
    : businessFailure('SYSTEM_ERROR', '系统错误');
}

function certificateOf({ certificates }: Account, content: Content): Values {
  if (certificates?.alipay.sn !== content.required('alipay_cert_sn', /^[0-9a-f]{32}$/))
    throw new Rejection(40004, 'CERT_NOT_EXIST', '证书不存在');
  return { alipay_cert_content: Buffer.from(certificates.alipay.pem).toString('base64') };
}
