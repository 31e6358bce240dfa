import { Injectable } from '@nestjs/common';
import {
  CHANNEL_ACCOUNTS_FOLD,
  type ChannelAccount,
  type ChannelAccountEvent,
  type ChannelAccounts,
} from '#libs/contracts';
import { Clock, Logger } from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { recordVerdict, type Verdict } from './verification.decider.js';

/** Keeps on each account whether the channel takes its credentials, however long ago it last said. */
@Injectable()
export class AccountVerification {
  private readonly repository: Repository<ChannelAccounts, ChannelAccountEvent>;

  constructor(
    journal: Journal,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.repository = journal.repository(CHANNEL_ACCOUNTS_FOLD);
  }

  /** Never rejects: the call's own outcome matters more, and the next call tells the same. */
  async record(used: ChannelAccount, verdict: Verdict): Promise<void> {
    if (recordVerdict(used, verdict, this.clock.now()).length === 0) return;
    try {
      await this.repository.execute(used.merchantId, (all) => {
        // The verdict says nothing of credentials that were saved since.
        const same = all?.accounts.find((one) => one.sealedCredentials === used.sealedCredentials);
        return same ? recordVerdict(same, verdict, this.clock.now()) : [];
      });
    } catch (error) {
      this.logger.warn({ err: error, id: used.accountId }, 'channel verification not recorded');
    }
  }
}
