import {
  blocksFor,
  type Fulfillment,
  listedPrices,
  type Manifest,
  promisedBy,
  takenDown,
} from '#libs/contracts';
import { channelNotConfigured, type Quoter } from '#libs/domain/directory';
import { Refusal } from '#libs/kernel';
import type { ServiceProblemView, ServiceView } from './manifest.dto.js';

export type Payability = Pick<ServiceView, 'payable' | 'problems'>;

/** Tries each listed price with each wallet, as a payment would. */
export async function payabilityOf(manifest: Manifest, quoter: Quoter): Promise<Payability> {
  if (manifest.takedown) return { payable: false, problems: [problemOf(takenDown('service'))] };
  const problems: ServiceProblemView[] = [];
  for (const channel of manifest.acceptedChannels) {
    if (await quoter.isConnected(channel)) continue;
    problems.push(problemOf(channelNotConfigured(channel), channel));
  }
  const prices = listedPrices(manifest);
  // With no listed price, the merchant names the amount of each payment.
  let payable = prices.length === 0 && problems.length < manifest.acceptedChannels.length;
  const ownRefusal = await deliveryRefusal(blocksFor(manifest, undefined), quoter);
  if (ownRefusal) {
    problems.unshift(problemOf(ownRefusal));
    payable = false;
  }
  for (const { id, amount } of prices) {
    const { bundle } = promisedBy(manifest, id);
    const undeliverable = bundle ? await deliveryRefusal(bundle.blocks, quoter) : ownRefusal;
    if (bundle && undeliverable) problems.push(problemOf(undeliverable, undefined, id));
    for (const [channel, outcome] of await quoter.byChannel(manifest, amount)) {
      if (outcome instanceof Refusal) problems.push(problemOf(outcome, channel, id));
      else if (!undeliverable) payable = true;
    }
  }
  return { payable, problems };
}

async function deliveryRefusal(
  blocks: Fulfillment[],
  quoter: Quoter,
): Promise<Refusal | undefined> {
  const refusal = await quoter.goodsRefusal(blocks);
  if (refusal || (await quoter.timesInStock(blocks)) > 0) return refusal;
  return new Refusal('out_of_stock', 'There is too little in stock for one more sale.');
}

function problemOf(
  { code, message, details }: Refusal,
  channel?: string,
  price_id?: string,
): ServiceProblemView {
  const pool_id = typeof details?.pool_id === 'string' ? details.pool_id : undefined;
  return { code, message, channel, price_id, pool_id };
}
