import type { Delivery } from '../gateway/api.js';
import { assertServes } from '../gateway/download-link.js';
import { stir } from '../gateway/pace.js';
import { save } from '../parts/button.js';
import { pause } from '../parts/press.js';
import type { GoodsProps } from './goods.js';

const START_CHECKS = 12;
const CHECK_EVERY_MS = 700;

/** The link works, but the browser never asked for it. */
export class NotStarted extends Error {
  override readonly name = 'NotStarted';
}

export function downloadsStarted(delivery: Delivery | undefined): number {
  return delivery?.download?.started ?? 0;
}

/** Whether some browser may ask for the file. The gateway decides which. */
export function isOnOffer({ download }: Delivery): boolean {
  return download !== undefined && (download.available || download.again_until !== undefined);
}

/** Hands the file to the browser's own downloads, and resolves once the gateway has seen one begin. */
export async function startDownload({ source, delivery }: GoodsProps, url: string): Promise<void> {
  stir();
  const before = await source.reread(delivery.id);
  await assertServes(url);
  save(url);
  for (let checks = 0; checks < START_CHECKS; checks++) {
    await pause(CHECK_EVERY_MS);
    const after = await source.reread(delivery.id);
    if (downloadsStarted(after) > downloadsStarted(before)) return;
    if (!after || !isOnOffer(after) || after.download?.awaiting_repair) break;
  }
  await assertServes(url);
  throw new NotStarted();
}
