import { Injectable } from '@nestjs/common';
import type { EventIn } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

/** The names that buyers see, read from the streams that gateway writes. */
@Injectable()
export class MerchantNames {
  private readonly names: StreamReader<string>;

  constructor(journal: Journal) {
    this.names = journal.reader({
      category: 'merchant',
      evolve: (name: string | undefined, event: EventIn<'merchant'>) =>
        event.type === 'MerchantCreated' ? event.name : existing(name),
    });
  }

  async of(merchantId: string): Promise<string> {
    return existing(await this.names.load(merchantId));
  }
}
