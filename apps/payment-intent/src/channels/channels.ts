import { Injectable } from '@nestjs/common';
import {
  type Account,
  activeAccount,
  type Channel,
  ChannelDirectory,
  channelIdOf,
  ChannelRefusal,
  type Order,
  OutcomeUnknown,
} from '#libs/channels';
import { Clock, existing, type Scope, scopeOf } from '#libs/kernel';
import { ChannelHealth } from '../health/channel-health.js';
import { chargeOf, type Payment } from '../payments/payment.state.js';
import { Outages } from '../sandbox/outages.js';
import { SandboxChannel } from '../sandbox/sandbox-channel.js';

export type ChannelFailure = ChannelRefusal | OutcomeUnknown;

/** A merchant's way to one channel. Each call counts towards the channel's health. */
export interface Line {
  /** Absent in test mode. */
  account?: Account;
  /** Resolves with a failure of the channel's, and rejects only with any other. */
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
export class Channels {
  constructor(
    private readonly directory: ChannelDirectory,
    private readonly outages: Outages,
    private readonly health: ChannelHealth,
    private readonly clock: Clock,
  ) {}

  /** Undefined if the merchant has no live account there. */
  async forNewPayment(owner: Scope, channel: string): Promise<Line | undefined> {
    if (!owner.livemode) return this.sandboxLine(owner, channel);
    const account = activeAccount(await this.directory.accountsOf(owner.merchantId), channel);
    return account && this.liveLine(owner, account);
  }

  /** Through the account that took the payment, with its newest credentials. */
  async forPayment(payment: Payment): Promise<Line> {
    const { channel, channelAccountId } = payment;
    if (!channelAccountId) return this.sandboxLine(payment, channel, payment);
    const { accounts } = existing(await this.directory.accountsOf(payment.merchantId));
    const { identity } = existing(accounts.find(({ accountId }) => accountId === channelAccountId));
    const account = accounts.findLast(
      (one) => one.channel === channel && one.identity === identity,
    );
    return this.liveLine(payment, existing(account));
  }

  private sandboxLine(owner: Scope, name: string, payment?: Payment): Line {
    const isDown = (): Promise<boolean> => this.outages.isDown(owner, name);
    return this.line(owner, name, new SandboxChannel(name, isDown, this.clock, payment));
  }

  private liveLine(owner: Scope, account: Account): Line {
    return this.line(owner, account.channel, this.directory.connect(account), account);
  }

  private line(scope: Scope, name: string, channel: Channel, account?: Account): Line {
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
        this.health.record(owner, name, {
          operation,
          durationMs,
          error: outcome instanceof Error ? outcome : undefined,
        });
        return outcome;
      },
    };
  }
}
