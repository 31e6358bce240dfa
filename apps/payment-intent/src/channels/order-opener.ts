import { Injectable } from '@nestjs/common';
import { ChannelRefusal, type OpenedOrder, type Order } from '#libs/channels';
import type { FieldsOf } from '#libs/contracts';
import { channelNotConfigured } from '#libs/domain/directory';
import { pause, Refusal, type Scope, timestamp } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { ChannelHealth } from '../health/channel-health.js';
import { Channels, type Line } from './channels.js';

const RETRY_AFTER_SECONDS = 30;
/** A code is replaced with this much of its life gone, so that nobody scans a dead one. */
const RENEW_AT_SHARE = 0.9;

export type OpenedAtChannel = Pick<
  FieldsOf<'PaymentCreated'>,
  'qrCode' | 'qrRenewsAt' | 'channelAccountId'
>;

export function renewalOf(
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
    private readonly channels: Channels,
    private readonly health: ChannelHealth,
    private readonly settings: Settings,
  ) {}

  /** `standIns` gives the channels that could take the payment instead. */
  async open(
    owner: Scope,
    channel: string,
    order: Order,
    standIns: () => Promise<string[]>,
  ): Promise<OpenedAtChannel> {
    const line = await this.channels.forNewPayment(owner, channel);
    if (!line) throw channelNotConfigured(channel);
    const opened = await this.createPatiently(line, order);
    if (opened instanceof ChannelRefusal) {
      const details = { channel, channel_code: opened.code };
      throw new Refusal(
        'channel_refused',
        `The channel ${channel} refused the payment: ${opened.message}`,
        details,
      );
    }
    if (!opened) throw await this.outage(owner, channel, await standIns());
    const qrRenewsAt = renewalOf(opened, order, order.createdAt);
    return { qrCode: opened.qrCode, qrRenewsAt, channelAccountId: line.account?.accountId };
  }

  /** A try with no answer may have made the order, so the next one asks first and uses the same id. */
  private async createPatiently(
    line: Line,
    order: Order,
  ): Promise<OpenedOrder | ChannelRefusal | undefined> {
    for (const waitMs of [undefined, ...this.settings.channelRetryMs]) {
      if (waitMs !== undefined) {
        await pause(waitMs);
        const state = await line.call('query', (channel) => channel.query(order));
        if (!(state instanceof Error) && state.status !== 'open') return undefined;
      }
      const opened = await line.call('create', (channel) => channel.create(order));
      if (opened instanceof ChannelRefusal || !(opened instanceof Error)) return opened;
    }
    return undefined;
  }

  private async outage(owner: Scope, channel: string, standIns: string[]): Promise<Refusal> {
    const alternatives: string[] = [];
    for (const other of standIns) {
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
