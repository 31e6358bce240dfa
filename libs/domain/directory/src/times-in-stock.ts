import { demandsOf, isPoolStock, type Fulfillment, type Stock } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import type { StreamReader } from '#libs/runtime/event-sourcing';

/** How many times those blocks could be sold, counting held units as unsold. */
export async function timesInStock(
  stocks: StreamReader<Stock>,
  owner: Scope,
  blocks: Fulfillment[],
): Promise<number> {
  let times = Infinity;
  for (const [id, { quantity }] of demandsOf(owner, blocks)) {
    const inStock = (await stocks.load(id))?.quantity ?? (isPoolStock(id) ? 0 : Infinity);
    times = Math.min(times, Math.floor(inStock / quantity));
  }
  return times;
}
