import { Injectable } from '@nestjs/common';
import {
  type BillSummary,
  ChannelDirectory,
  definitionOf,
  layoutOf,
  UnreadableBill,
} from '#libs/channels';
import { type ChannelAccount, publicIdOfAccount } from '#libs/contracts';
import { existing, notFound, Refusal, type Scope } from '#libs/kernel';
import { dateIn } from '../calendar.js';
import type { BillIdentity } from './bill.state.js';

/** Which of a merchant's accounts a bill is of. Test mode has none, and takes anyone's bill. */
@Injectable()
export class BillAccounts {
  constructor(private readonly directory: ChannelDirectory) {}

  /** Those that an upload may be of, removed ones too. */
  async candidates(owner: Scope, channel: string, accountId?: string): Promise<ChannelAccount[]> {
    const all = await this.allAt(owner, channel);
    if (accountId !== undefined) {
      const named = all.filter((one) => [publicIdOfAccount(one), one.identity].includes(accountId));
      if (named.length === 0) throw notFound(`${channel} account`, accountId);
      return named;
    }
    if (owner.livemode && all.length === 0) throw notConfigured(channel);
    return all;
  }

  /** The one that the bill names, or else the one that was in use on its day. */
  choose(candidates: ChannelAccount[], summary: BillSummary): ChannelAccount | undefined {
    if (candidates.length === 0) return undefined;
    // A spreadsheet drops leading zeros.
    const digits = (id?: string): string | undefined => id?.replace(/^0+/, '');
    const stated = digits(summary.account);
    const nameOf = (account: ChannelAccount): string | undefined =>
      digits(layoutOf(account.channel).accountOf(this.directory.credentialsOf(account)));
    const named = candidates.filter((account) => stated && nameOf(account) === stated);
    const possible =
      named.length > 0 ? named : candidates.filter((account) => !stated || !nameOf(account));
    if (possible.length === 0) {
      const reason = 'it is the bill of another account than yours';
      throw new UnreadableBill(reason, { value: summary.account });
    }
    const inUse = possible.findLast(({ channel, createdAt }) => {
      return dateIn(definitionOf(channel).timeZone, createdAt) <= summary.date;
    });
    return inUse ?? existing(possible[0]);
  }

  /** An account that was removed and added again has two ids, and one bill. */
  async of(bill: BillIdentity): Promise<ChannelAccount[]> {
    const all = await this.allAt(bill, bill.channel);
    return all.filter(({ identity }) => identity === bill.account);
  }

  private async allAt({ merchantId, livemode }: Scope, channel: string): Promise<ChannelAccount[]> {
    const all = livemode ? await this.directory.accountsOf(merchantId) : undefined;
    return (all?.accounts ?? [])
      .filter((account) => account.channel === channel)
      .sort((one, other) => one.createdAt.localeCompare(other.createdAt));
  }
}

export function notConfigured(channel: string): Refusal {
  const message = `You have no live ${channel} account. Add one with POST /v1/channels.`;
  return new Refusal('channel_not_configured', message, { channel });
}
