import { Injectable } from '@nestjs/common';
import { MerchantDirectory } from '#libs/domain/directory';
import { Clock, existing, invalidField, Refusal, type Scope, scopeOf } from '#libs/kernel';
import type { Page } from '#libs/runtime/event-sourcing';
import { pageOf, type PageQuery } from '#libs/runtime/http';
import { monthOf } from '../calendar.js';
import { Ledger, LedgerIncomplete } from '../ledger/ledger.js';
import { type BooksNow, CurrentBooks } from './current-books.js';
import { withRefundTotals } from './early-refunds.js';
import { isFinal } from './monthly-books.state.js';
import { type Account, accountsOf, monthsOf } from './statement.js';

const MERCHANTS_AT_ONCE = 50;

export interface Statement extends Scope {
  month: string;
  merchantName: string;
  isFinal: boolean;
  accounts: Account[];
}

export interface MonthOfAll {
  /** Of the merchants that have anything to state, by name. */
  statements: Statement[];
  /** The merchants whose figures would be incomplete. */
  missingIds: string[];
}

@Injectable()
export class Statements {
  constructor(
    private readonly books: CurrentBooks,
    private readonly ledger: Ledger,
    private readonly merchants: MerchantDirectory,
    private readonly clock: Clock,
  ) {}

  async get(owner: Scope, month: string): Promise<Statement> {
    const now = this.checked(month);
    const [books] = await this.books.of([owner], month);
    return existing((await this.statementsOf(existing(books), [month], now))[0]);
  }

  async list(owner: Scope, query: PageQuery): Promise<Page<Statement>> {
    const now = this.clock.now();
    const books = existing((await this.books.of([owner]))[0]);
    if (!books.current) throw new LedgerIncomplete();
    const { items: months, total } = pageOf(monthsOf(books.current, now), query);
    return { items: await this.statementsOf(books, months, now), total };
  }

  /** One merchant's damaged stream does not keep the others' figures from the operator. */
  async ofAll(livemode: boolean, month: string): Promise<MonthOfAll> {
    const now = this.checked(month);
    const owners = await this.books.owners(livemode);
    const all: MonthOfAll = { statements: [], missingIds: [] };
    const add = async (books: BooksNow): Promise<void> => {
      try {
        const statements = await this.statementsOf(books, [month], now);
        all.statements.push(...statements.filter(({ accounts }) => accounts.length > 0));
      } catch (error) {
        if (!(error instanceof LedgerIncomplete)) throw error;
        all.missingIds.push(books.recorded.books.merchantId);
      }
    };
    while (owners.length > 0) {
      await Promise.all((await this.books.of(owners.splice(0, MERCHANTS_AT_ONCE), month)).map(add));
    }
    all.missingIds.sort();
    all.statements.sort(
      (a, b) =>
        a.merchantName.localeCompare(b.merchantName, 'en') ||
        (a.merchantId < b.merchantId ? -1 : 1),
    );
    return all;
  }

  private async statementsOf(
    { recorded, current }: BooksNow,
    months: string[],
    now: number,
  ): Promise<Statement[]> {
    if (!current) throw new LedgerIncomplete();
    const owner = scopeOf(recorded.books);
    const merchantName = await this.merchants.nameOf(owner.merchantId);
    const whole = await withRefundTotals(current, months, this.ledger);
    return months.map((month) => ({
      ...owner,
      month,
      merchantName,
      isFinal: isFinal(recorded, month, now),
      accounts: accountsOf(whole, month),
    }));
  }

  /** Returns the time, which has to be taken before the books are read for `isFinal` to hold. */
  private checked(month: string): number {
    if (!/^2\d{3}-(0[1-9]|1[0-2])$/.test(month)) {
      throw invalidField('month', 'must be a month such as 2026-05');
    }
    const now = this.clock.now();
    if (month <= monthOf(now)) return now;
    throw new Refusal(
      'not_found',
      `${month} has not begun. The latest statement is ${monthOf(now)}.`,
    );
  }
}
