import type { Schemas } from '#libs/sdk/api-types';

export interface Page<Item> {
  data: Item[];
  pagination: Schemas['PaginationView'];
}

/** Await it for one page, or iterate over it for every item. Nothing is fetched before either. */
export class List<Item> implements PromiseLike<Page<Item>>, AsyncIterable<Item> {
  readonly #fetch: (offset?: number) => Promise<Page<Item>>;
  #first: Promise<Page<Item>> | undefined;

  constructor(fetch: (offset?: number) => Promise<Page<Item>>) {
    this.#fetch = fetch;
  }

  readonly then: Promise<Page<Item>>['then'] = (...handlers) => this.#firstPage().then(...handlers);
  readonly catch: Promise<Page<Item>>['catch'] = (handler) => this.#firstPage().catch(handler);
  readonly finally: Promise<Page<Item>>['finally'] = (handler) =>
    this.#firstPage().finally(handler);

  /**
   * Pages go by offset, so rows that join or leave the list meanwhile shift the later ones. A page
   * is read again from further back if the list has shrunk, and no id is yielded twice.
   */
  async *[Symbol.asyncIterator](): AsyncGenerator<Item, void> {
    const seen = new Set<unknown>();
    let page = await this.#firstPage();
    const start = page.pagination.offset;
    for (;;) {
      for (const item of page.data) {
        const id = idOf(item);
        if (id !== undefined && seen.has(id)) continue;
        seen.add(id);
        yield item;
      }
      const { next_offset: next, total } = page.pagination;
      if (next === null) return;
      const hasIds = idOf(page.data[0]) !== undefined;
      page = await this.#fetch(next);
      const gone = total - page.pagination.total;
      if (gone > 0 && hasIds) page = await this.#fetch(Math.max(start, next - gone));
    }
  }

  /** Every item, or the first `limit`. */
  async toArray(limit = Infinity): Promise<Item[]> {
    const items: Item[] = [];
    if (limit <= 0) return items;
    for await (const item of this) {
      if (items.push(item) >= limit) break;
    }
    return items;
  }

  #firstPage(): Promise<Page<Item>> {
    return (this.#first ??= this.#fetch());
  }
}

function idOf(item: unknown): unknown {
  return (item as { id?: unknown } | undefined)?.id;
}
