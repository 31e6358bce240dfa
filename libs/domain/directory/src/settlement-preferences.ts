import { Injectable } from '@nestjs/common';
import { type Books, BOOKS_FOLD } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

/** A merchant's settlement preferences, read from the stream that reconciliation writes. */
@Injectable()
export class SettlementPreferences {
  private readonly books: StreamReader<Books>;

  constructor(journal: Journal) {
    this.books = journal.reader(BOOKS_FOLD);
  }

  /** The currency that new payments settle in, if the merchant prefers one to its manifests'. */
  async currency(owner: Scope): Promise<string | undefined> {
    return (await this.books.load(scopeKey(owner)))?.preferences.preferredCurrency;
  }
}
