import {
  type Holds,
  lacksTakings,
  type Stock,
  type StockEvent,
  type Taking,
  takingOf,
} from '#libs/contracts';
import type { Repository } from '#libs/runtime/event-sourcing';

const PAGE_EVENTS = 100;

export type StockSource = Pick<
  Repository<Stock, StockEvent>,
  'load' | 'loadStream' | 'read' | 'cached'
>;

/**
 * The stock, with every taking that those holds have yet to allow for. Any that its state has
 * forgotten are read from the stream's end backwards, so older history costs nothing.
 */
export async function loadStockFor(
  stocks: StockSource,
  id: string,
  holds: Holds,
): Promise<Stock | undefined> {
  const { state: stock, revision } = await stocks.loadStream(id);
  if (!stock?.forgotten || !lacksTakings(holds, stock)) return stock;
  const total = stock.forgotten.takings + stock.takings.size;
  let takings = stock.takings.clear();
  for (let end = revision + 1; end > 0 && takings.size < total - holds.takingsSeen;) {
    const start = Math.max(0, end - PAGE_EVENTS);
    const events = await stocks.read(id, start, end - start);
    takings = takings.unshift(...events.flatMap((event): Taking | [] => takingOf(event) ?? []));
    end = start;
  }
  return { ...stock, takings, forgotten: { ...stock.forgotten, takings: total - takings.size } };
}
