import { Injectable } from '@nestjs/common';
import { type MerchantEvent, type MerchantProfile, merchantStatusOf } from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { foldText } from '#libs/kernel';
import { type Page, type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import type { MerchantSearchQuery } from './merchant-search.dto.js';
import { ALL_MERCHANTS, MERCHANTS } from './merchants.projection.js';

const BATCH_SIZE = 1000;

/** Reads through all the merchants. They are thousands at most, and only an operator searches them. */
@Injectable()
export class MerchantSearch {
  private readonly profiles: ReadModel<MerchantProfile, MerchantEvent>;

  constructor(
    workers: Workers,
    private readonly services: ServiceDirectory,
  ) {
    this.profiles = workers.readModel(MERCHANTS);
  }

  /** Newest first, after any whose whole name is the query. */
  async find(query: MerchantSearchQuery): Promise<Page<MerchantProfile>> {
    const text = foldText(query.q ?? '').trim();
    const { status } = query;
    const ids = query.ids?.split(',');
    if (!text && !status && !ids) return this.profiles.page(ALL_MERCHANTS, query);
    const words = (await this.merchantNamedBy(text)) ?? text.split(/\s+/);
    const found: MerchantProfile[] = [];
    for await (const merchant of this.all()) {
      if (ids && !ids.includes(merchant.id)) continue;
      if (status && merchantStatusOf(merchant) !== status) continue;
      if (hasWords(merchant, words)) found.push(merchant);
    }
    const rank = ({ name }: MerchantProfile): number => (foldText(name) === text ? 0 : 1);
    return pageOf(
      found.sort((a, b) => rank(a) - rank(b)),
      query,
    );
  }

  /** A complaint comes with a link to a service or a shop. */
  private async merchantNamedBy(text: string): Promise<string[] | undefined> {
    const id = URL.parse(text)?.pathname.split('/').findLast(Boolean) ?? text;
    if (id.startsWith('m_')) return [id];
    const service = await this.services.findAny(id);
    return service?.merchantId ? [foldText(service.merchantId)] : undefined;
  }

  /** A merchant that is made meanwhile moves the others down, so a row may come twice. */
  private async *all(): AsyncGenerator<MerchantProfile> {
    const seen = new Set<string>();
    for (let offset = 0, total = 1; offset < total; offset += BATCH_SIZE) {
      const page = await this.profiles.page(ALL_MERCHANTS, { offset, limit: BATCH_SIZE });
      total = page.total;
      yield* page.items.filter(({ id }) => !seen.has(id));
      for (const { id } of page.items) seen.add(id);
    }
  }
}

function hasWords({ id, name, email, support }: MerchantProfile, words: string[]): boolean {
  const text = foldText([name, email, support?.email, support?.url].join('\n'));
  // A short word would be in many ids by chance.
  const isInId = (word: string): boolean => word.length >= 6 && id.toLowerCase().includes(word);
  return words.every((word) => text.includes(word) || isInId(word));
}
