import { Injectable } from '@nestjs/common';
import type { EventIn } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

interface Preference {
  currency?: string;
}

function evolve(preference: Preference | undefined = {}, event: EventIn<'books'>): Preference {
  if (event.type !== 'SettlementPreferencesChanged') return preference;
  return { currency: event.preferredCurrency };
}

/** A merchant's settlement preferences, read from the stream that reconciliation writes. */
@Injectable()
export class SettlementPreferences {
  private readonly books: StreamReader<Preference>;

  constructor(journal: Journal) {
    this.books = journal.reader({ category: 'books', evolve });
  }

  /** The currency that new payments settle in, if the merchant prefers one to its manifests'. */
  async currency(owner: Scope): Promise<string | undefined> {
    return (await this.books.load(scopeKey(owner)))?.currency;
  }
}
