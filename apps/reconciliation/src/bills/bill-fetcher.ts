import { Injectable } from '@nestjs/common';
import {
  ChannelDirectory,
  ChannelRefusal,
  definitionOf,
  layoutOf,
  OutcomeUnknown,
  unknownIfBroken,
  UnreadableBill,
} from '#libs/channels';
import { activeAccount, isUsableAccount, type ChannelAccount } from '#libs/contracts';
import { Clock, existing, Logger, Refusal, type Scope, timestamp, Unavailable } from '#libs/kernel';
import { dateIn } from '../calendar.js';
import { BillAccounts, notConfigured } from './bill-accounts.js';
import { billExists, type IfExists } from './bill-exists.js';
import { BillImporter } from './bill-importer.js';
import { type FetchOutcome, recordFetch, requestFetch, scheduleFetch } from './bill.decider.js';
import { type Bill, type BillIdentity, billIdOf } from './bill.state.js';
import { Bills } from './bills.js';
import { billDays } from './schedule.js';

const MAX_MESSAGE_LENGTH = 500;

/** Gets live accounts' bills from their channels. */
@Injectable()
export class BillFetcher {
  constructor(
    private readonly bills: Bills,
    private readonly importer: BillImporter,
    private readonly accounts: BillAccounts,
    private readonly directory: ChannelDirectory,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  async request(owner: Scope, channel: string, date: string, ifExists: IfExists): Promise<Bill> {
    if (!owner.livemode) {
      const message = 'The sandbox has no bills to fetch. Use a live key, or upload a bill.';
      throw new Refusal('live_mode_only', message);
    }
    if (layoutOf(channel).readyHour === undefined)
      throw new Refusal('unsupported_type', notOffered(channel), { field: 'channel' });
    const { timeZone } = definitionOf(channel);
    if (date >= dateIn(timeZone, timestamp(this.clock.now()))) {
      const message = `date must be a day that is over in ${timeZone}.`;
      throw new Refusal('invalid_request', message, { field: 'date' });
    }
    const account = activeAccount(await this.directory.accountsOf(owner.merchantId), channel);
    if (!account) throw notConfigured(channel);
    const identity = identityOf(account, date);
    return this.bills.change(billIdOf(identity), (bill, now) => {
      if (ifExists === 'refuse' && bill?.imported) throw billExists(bill);
      return requestFetch(bill, identity, now);
    });
  }

  /** Asks for each day that has not been asked for, and resolves with when there is another. */
  async schedule(merchantId: string): Promise<number | undefined> {
    const times: number[] = [];
    for (const account of (await this.directory.accountsOf(merchantId))?.accounts ?? []) {
      const { readyHour } = layoutOf(account.channel);
      if (account.removedAt || readyHour === undefined) continue;
      const zone = definitionOf(account.channel).timeZone;
      const due = billDays({ since: account.createdAt, zone, readyHour }, this.clock.now());
      for (const identity of due.dates.map((date) => identityOf(account, date))) {
        const id = billIdOf(identity);
        await this.bills.change(id, (bill, now) => scheduleFetch(bill, identity, now));
      }
      times.push(due.nextAt);
    }
    return times.length > 0 ? Math.min(...times) : undefined;
  }

  async attempt(bill: Bill, signal: AbortSignal): Promise<Bill> {
    const result = await this.download(bill, signal).catch((error: unknown): FetchOutcome => {
      if (signal.aborted || error instanceof Unavailable) throw error;
      return { outcome: 'failed', message: this.explain(bill, unknownIfBroken(error)) };
    });
    return this.bills.change(bill.billId, (latest, now) =>
      recordFetch(existing(latest), result, now),
    );
  }

  private async download(bill: Bill, signal: AbortSignal): Promise<FetchOutcome> {
    const account = (await this.accounts.of(bill)).findLast(isUsableAccount);
    if (!account) return { outcome: 'failed', message: 'The account was removed.', isFinal: true };
    const served = await this.directory.connect(account).fetchBill(bill.date, signal);
    switch (served.status) {
      case 'not_yet':
        return { outcome: 'not_yet' };
      case 'not_offered':
        return { outcome: 'failed', message: notOffered(bill.channel), isFinal: true };
      case 'ready':
        await this.importer.importFetched(bill, served.content);
        if (served.overHttp) this.logger.warn({ id: bill.billId }, 'bill fetched over plain HTTP');
        return { outcome: 'fetched', overHttp: served.overHttp };
      case 'empty':
        // Channels also call a day empty once they no longer keep it, so stored rows are not replaced.
        if (!bill.imported) await this.importer.importFetched(bill);
        return { outcome: 'fetched' };
    }
  }

  private explain({ billId }: Bill, error: unknown): string {
    const isExpected =
      error instanceof ChannelRefusal ||
      error instanceof OutcomeUnknown ||
      error instanceof UnreadableBill;
    this.logger[isExpected ? 'warn' : 'error'](
      { id: billId, ...(isExpected ? { cause: error.message } : { err: error }) },
      'bill not fetched',
    );
    return isExpected
      ? error.message.slice(0, MAX_MESSAGE_LENGTH)
      : "The gateway failed. Its log has this bill's id.";
  }
}

function identityOf({ merchantId, channel, identity }: ChannelAccount, date: string): BillIdentity {
  return { merchantId, livemode: true, channel, account: identity, date };
}

function notOffered(channel: string): string {
  return `${definitionOf(channel).title} serves no bills. Upload one instead.`;
}
