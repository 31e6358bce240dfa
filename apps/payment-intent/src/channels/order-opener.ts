import { Injectable } from '@nestjs/common';
import { ChannelRefusal, type OpenedOrder, type Order } from '#libs/channels';
import type { ChannelAccount, FieldsOf } from '#libs/contracts';
import { Clock, pause, Refusal, type Scope, timestamp } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { ChannelHealth } from '../health/channel-health.js';
import { type ChannelClient, ChannelClients } from './channel-clients.js';

const RETRY_AFTER_SECONDS = 30;
/** A QR code is replaced after this share of its lifetime, so that nobody scans an expired one. */
const RENEW_AT_SHARE = 0.9;

type OpenedAtChannel = Pick<
  FieldsOf<'PaymentCreated'>,
  'qrCode' | 'qrRenewsAt' | 'channelAccountId'
>;

export function qrRenewalTime(
  { qrLifetimeMs }: OpenedOrder,
  { expiresAt }: Order,
  now: number,
): string | undefined {
  if (qrLifetimeMs === undefined || now + qrLifetimeMs >= expiresAt) return undefined;
  return timestamp(now + RENEW_AT_SHARE * qrLifetimeMs);
}

/** Gets a new payment its QR code. */
@Injectable()
export class OrderOpener {
  constructor(
    private readonly clients: ChannelClients,
    private readonly health: ChannelHealth,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** `payableChannels` gives the channels that could take the payment instead. */
  async open(
    owner: Scope,
    { channel, account }: { channel: string; account?: ChannelAccount },
    order: Order,
    payableChannels: () => Promise<string[]>,
  ): Promise<OpenedAtChannel> {
    const client = this.clients.forNewPayment(owner, channel, account);
    const startedAt = this.clock.now();
    const opened = await this.createWithRetries(client, order);
    if (opened instanceof ChannelRefusal) {
      const details = { channel, channel_code: opened.code };
      throw new Refusal(
        'channel_refused',
        `The channel ${channel} refused the payment: ${opened.message}`,
        details,
      );
    }
    if (!opened) throw await this.outage(owner, channel, await payableChannels());
    const qrRenewsAt = qrRenewalTime(opened, order, startedAt);
    return { qrCode: opened.qrCode, qrRenewsAt, channelAccountId: account?.accountId };
  }

  /** A try with no answer may have made the order, so the next one asks first and uses the same id. */
  private async createWithRetries(
    client: ChannelClient,
    order: Order,
  ): Promise<OpenedOrder | ChannelRefusal | undefined> {
    for (const waitMs of [undefined, ...this.settings.channelRetryMs]) {
      if (waitMs !== undefined) {
        await pause(waitMs);
        const state = await client.call('query', (channel) => channel.query(order));
        if (!(state instanceof Error) && state.status !== 'open') return undefined;
      }
      const opened = await client.call('create', (channel) => channel.create(order));
      if (opened instanceof ChannelRefusal || !(opened instanceof Error)) return opened;
    }
    return undefined;
  }

  private async outage(owner: Scope, channel: string, payableChannels: string[]): Promise<Refusal> {
    const alternatives: string[] = [];
    for (const other of payableChannels) {
      if (other === channel) continue;
      const { status } = await this.health.of(owner, other);
      if (status === 'up' || status === 'degraded') alternatives.push(other);
    }
    const advice = alternatives.length > 0 ? `, or use ${alternatives.join(' or ')}` : '';
    return new Refusal(
      'channel_unavailable',
      `The channel ${channel} does not answer. Try again later${advice}.`,
      { channel, retry_after: RETRY_AFTER_SECONDS, alternatives },
      RETRY_AFTER_SECONDS,
    );
  }
}
