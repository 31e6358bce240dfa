import { expect } from 'vitest';
import { DAY_MS, timestamp } from '#libs/kernel';
import type { ChannelSimulator } from '#testing/channel-simulators';
import type { TestMerchant } from '../../harness/index.js';
import { type ChannelName, CURRENCIES } from '../../harness/live-channels.js';
import type { Recorder } from './recorder.js';

const BILLS = '/v1/reconciliation/bills';
const EMPTY_WECHAT_BILL = [
  '交易时间,商户号,微信订单号,商户订单号,交易状态,商户退款单号,手续费,订单金额,申请退款金额',
  '总交易单数',
  '`0',
].join('\r\n');

type Paying = Parameters<ChannelSimulator['pay']>[1];

/** The merchant's live mode, with an account at each simulated channel. */
export class LiveSales {
  private readonly accountIds: Record<string, string> = {};
  private readonly credentials: Record<string, Record<string, string>> = {};
  private readonly paidOrders: [ChannelName, string][] = [];
  private longLived = '';

  constructor(
    private readonly recorder: Recorder,
    private readonly shop: TestMerchant,
    private readonly simulators: Record<ChannelName, ChannelSimulator>,
  ) {}

  async begin() {
    const { recorder, shop, simulators } = this;
    await recorder.gateway.admin.ok('PUT', '/v1/admin/fx-rates', {
      base: 'USD',
      rates: { CNY: '7.0621', THB: '36.5' },
    });
    await shop.ok('POST', '/v1/services', {
      id: shop.serviceId,
      accepted_channels: Object.keys(simulators),
    });
    for (const [channel, simulator] of Object.entries(simulators)) {
      const credentials = await simulator.openAccount();
      // The gateway's own URL changes at each start, and an order is renewed only on the same terms.
      const account = { channel, credentials, notify_url: `${shop.receiver.url}/notices` };
      this.accountIds[channel] = (await shop.ok('POST', '/v1/channels', account)).id;
      this.credentials[channel] = credentials;
    }

    simulators.alipay.failNext('create', 'error', 1);
    await this.refund(await this.pay('alipay'), 'refund.succeeded');
    const byHand = await this.refund(await this.pay('promptpay'), 'refund.requires_action');
    await shop.ok('POST', `/v1/refunds/${byHand}/record`, { reference: 'Transfer 42' });
    const underpaid = await this.pay('wechat', { value: 1 });
    await shop.ok('POST', `/v1/payment-intents/${underpaid}/cancel`);
    await shop.ok('POST', `/v1/payment-intents/${await this.open('wechat')}/cancel`);
    this.longLived = await this.open('wechat', { expires_in: 86_400 });

    await this.refuseCredentials('promptpay');
    await this.matchBills();
    await recorder.waitFor(
      'ChannelErrorsSeen',
      'ChannelRecovered',
      'ChannelOrderEnded',
      'BillMatchRequested',
    );
  }

  /** No live order stays open: the reopened gateway could not ask about it, and its health would change. */
  async end() {
    await this.recorder.waitFor('PaymentQrRenewed');
    await this.settle('wechat', this.longLived);
    await this.shop.ok('DELETE', `/v1/channels/${this.accountIds.promptpay}`);
  }

  /** A repeated notice is acknowledged only if the sealed credentials still open and verify it. */
  keepNotices() {
    for (const [channel, id] of this.paidOrders.filter(([name]) => name !== 'promptpay')) {
      const notice = this.simulators[channel].noticeOf(orderOf(id));
      this.recorder.askLater(200, { method: 'POST', path: this.noticePath(channel), ...notice });
    }
  }

  private async refuseCredentials(channel: ChannelName) {
    const restore = this.simulators[channel].suspendAccount(this.credentials[channel]!);
    await this.shop.call('PATCH', `/v1/channels/${this.accountIds[channel]}`, {});
    restore();
    await this.pay(channel);
    await this.recorder.waitFor('ChannelAccountRefused', 'ChannelAccountVerified');
  }

  private async matchBills() {
    const { shop } = this;
    const [day, nextDay] = [3, 2].map((back) => timestamp(Date.now() - back * DAY_MS).slice(0, 10));
    await this.pay('alipay', { at: Date.parse(`${day}T12:00:00+08:00`) });
    const { id } = await shop.ok('POST', `${BILLS}/fetch`, { channel: 'alipay', date: day });
    await expect.poll(() => shop.ok('GET', `${BILLS}/${id}`)).toMatchObject({ status: 'matched' });

    // A payment at midnight may be in the next day's bill, so that bill has this day matched again.
    await this.pay('wechat', { at: Date.parse(`${day}T23:59:59+08:00`) });
    for (const date of [day, nextDay]) {
      await shop.ok('POST', `${BILLS}?channel=wechat&date=${date}`, EMPTY_WECHAT_BILL, {
        'content-type': 'text/csv',
      });
    }
  }

  private async open(channel: ChannelName, fields: object = {}): Promise<string> {
    const amount = { value: 699, currency: CURRENCIES[channel] };
    return (await this.shop.createPayment({ channel, amount, ...fields })).id;
  }

  private async pay(channel: ChannelName, how?: Paying) {
    return this.settle(channel, await this.open(channel), how);
  }

  private async settle(channel: ChannelName, id: string, how: Paying = {}) {
    const simulator = this.simulators[channel];
    simulator.pay(orderOf(id), how);
    const url = this.recorder.gateway.url + this.noticePath(channel);
    await (await fetch(url, { method: 'POST', ...simulator.noticeOf(orderOf(id)) })).text();
    await this.shop.receiver.waitFor(
      `payment_intent.${how.value ? 'unexpected_money' : 'succeeded'}`,
      id,
    );
    if (!how.value) this.paidOrders.push([channel, id]);
    return id;
  }

  private async refund(payment_intent_id: string, until: string) {
    const { id } = await this.shop.ok('POST', '/v1/refunds', { payment_intent_id });
    await this.shop.receiver.waitFor(until, id);
    return id;
  }

  private noticePath(channel: ChannelName) {
    return `/v1/notices/${this.shop.account.id}/${channel}`;
  }
}

function orderOf(paymentId: string) {
  return paymentId.slice('pi_'.length);
}
