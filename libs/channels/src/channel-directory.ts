import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  CHANNEL_ACCOUNTS_FOLD,
  type ChannelAccount,
  type ChannelAccounts,
  sealedAs,
} from '#libs/contracts';
import { Clock, isId } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { OutboundClient } from '#libs/runtime/outbound';
import { Keyring } from '#libs/runtime/secrets';
import { Settings, Site } from '#libs/runtime/settings';
import { unknownIfBroken } from './channel-errors.js';
import type { Channel, ChannelContext, Credentials } from './channel.js';
import { definitionOf } from './registry.js';

type Access = Pick<
  ChannelAccount,
  'merchantId' | 'channel' | 'sealedCredentials' | 'sealedNotifyUrl'
>;

/** Merchants' live accounts, read from the streams that payment-intent writes. */
@Injectable()
export class ChannelDirectory {
  private readonly accounts: StreamReader<ChannelAccounts>;
  private readonly connected = new LRUCache<string, Channel>({ max: 1000 });

  constructor(
    journal: Journal,
    private readonly client: OutboundClient,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.accounts = journal.reader(CHANNEL_ACCOUNTS_FOLD);
  }

  async accountsOf(merchantId: string): Promise<ChannelAccounts | undefined> {
    return isId('m', merchantId) ? this.accounts.load(merchantId) : undefined;
  }

  connect(account: Access): Channel {
    const key = `${account.sealedCredentials} ${account.sealedNotifyUrl ?? ''}`;
    const channel =
      this.connected.get(key) ??
      definitionOf(account.channel).connect(this.credentialsOf(account), this.contextFor(account));
    this.connected.set(key, channel);
    return channel;
  }

  credentialsOf({ merchantId, sealedCredentials }: Access): Credentials {
    const context = sealedAs('channel-credentials', { merchantId, livemode: true });
    return JSON.parse(this.keyring.open(sealedCredentials, context)) as Credentials;
  }

  /** Where the gateway takes that merchant's notices from that channel. */
  noticeUrl({ merchantId, channel }: Pick<ChannelAccount, 'merchantId' | 'channel'>): string {
    return `${this.site.url}/v1/notices/${merchantId}/${channel}`;
  }

  /** Where the channel is told to send them. */
  notifyUrl(account: Access): string {
    const { merchantId, sealedNotifyUrl } = account;
    if (!sealedNotifyUrl) return this.noticeUrl(account);
    return this.keyring.open(sealedNotifyUrl, sealedAs('call-url', { merchantId, livemode: true }));
  }

  private contextFor(account: Access): ChannelContext {
    const { channelUrls, channelTimeoutMs } = this.settings;
    const limits = {
      maxRedirects: 0,
      idleTimeoutMs: channelTimeoutMs,
      totalTimeoutMs: channelTimeoutMs,
    };
    return {
      baseUrl: channelUrls[account.channel] ?? definitionOf(account.channel).defaultBaseUrl,
      notifyUrl: this.notifyUrl(account),
      request: (request) =>
        this.client.request({ ...limits, ...request }).catch((error: unknown) => {
          throw unknownIfBroken(error);
        }),
      now: () => this.clock.now(),
    };
  }
}
