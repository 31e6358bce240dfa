import { Injectable } from '@nestjs/common';
import {
  type Channel,
  ChannelDirectory,
  channelIdOf,
  ChannelRefusal,
  isAccessRefused,
  type Order,
  OutcomeUnknown,
} from '#libs/channels';
import { type ChannelAccount, type ChannelAccounts, chargeOf, type Payment } from '#libs/contracts';
import { Clock, existing, type Scope, scopeOf } from '#libs/kernel';
import { AccountVerification } from '../accounts/account-verification.js';
import { ChannelHealth } from '../health/channel-health.js';
import { Outages } from '../sandbox/outages.js';
import { SandboxChannel } from '../sandbox/sandbox-channel.js';

type ChannelFailure = ChannelRefusal | OutcomeUnknown;

/** One merchant's client for one channel. Each call counts towards the channel's health. */
export interface ChannelClient {
  /** Absent in test mode. */
  account?: ChannelAccount;
  /** Resolves with the channel's refusal or silence as a value. Rejects on any other error. */
  call<Result>(
    operation: string,
    work: (channel: Channel) => Promise<Result>,
  ): Promise<Result | ChannelFailure>;
}

export function orderOf(payment: Payment): Order {
  const { paymentIntentId: id, orderTitle: description = id } = payment;
  const times = {
    createdAt: Date.parse(payment.createdAt),
    expiresAt: Date.parse(payment.expiresAt),
  };
  return { id: channelIdOf(id), amount: chargeOf(payment), description, ...times };
}

@Injectable()
export class ChannelClients {
  constructor(
    private readonly directory: ChannelDirectory,
    private readonly outages: Outages,
    private readonly health: ChannelHealth,
    private readonly verification: AccountVerification,
    private readonly clock: Clock,
  ) {}

  /** `account` is required in live mode. */
  forNewPayment(owner: Scope, channel: string, account: ChannelAccount | undefined): ChannelClient {
    return owner.livemode
      ? this.liveClient(owner, existing(account))
      : this.sandboxClient(owner, channel);
  }

  /** Through the account that took the payment, with its newest credentials. `known` saves reading them. */
  async forPayment(payment: Payment, known?: ChannelAccounts): Promise<ChannelClient> {
    const { channel, channelAccountId } = payment;
    if (!channelAccountId) return this.sandboxClient(payment, channel, payment);
    const { accounts } = known ?? existing(await this.directory.accountsOf(payment.merchantId));
    const { identity } = existing(accounts.find(({ accountId }) => accountId === channelAccountId));
    const account = accounts.findLast(
      (one) => one.channel === channel && one.identity === identity,
    );
    return this.liveClient(payment, existing(account));
  }

  private sandboxClient(owner: Scope, name: string, payment?: Payment): ChannelClient {
    const isDown = (): Promise<boolean> => this.outages.isDown(owner, name);
    return this.client(owner, name, new SandboxChannel(name, isDown, this.clock, payment));
  }

  private liveClient(owner: Scope, account: ChannelAccount): ChannelClient {
    return this.client(owner, account.channel, this.directory.connect(account), account);
  }

  private client(
    scope: Scope,
    name: string,
    channel: Channel,
    account?: ChannelAccount,
  ): ChannelClient {
    const owner = scopeOf(scope);
    return {
      account,
      call: async (operation, work) => {
        const startedAt = performance.now();
        const outcome = await work(channel).catch((error: unknown) => {
          if (error instanceof ChannelRefusal || error instanceof OutcomeUnknown) return error;
          throw error;
        });
        const durationMs = performance.now() - startedAt;
        const error = outcome instanceof Error ? outcome : undefined;
        this.health.record(owner, name, { operation, durationMs, error });
        if (account && (!error || isAccessRefused(error)))
          await this.verification.record(account, { operation, refusedBecause: error?.message });
        return outcome;
      },
    };
  }
}
