import type { Delivery } from '../gateway/api.js';
import { assertServes } from '../gateway/download-link.js';
import { markActivity } from '../gateway/poll-interval.js';
import { save } from '../ui/button.js';
import { pause } from '../ui/single-tap.js';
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
export function isDownloadable({ download }: Delivery): boolean {
  return download !== undefined && (download.available || download.again_until !== undefined);
}

/** Hands the file to the browser's own downloads, and resolves once the gateway has seen one begin. */
export async function startDownload({ source, delivery }: GoodsProps, url: string): Promise<void> {
  markActivity();
  const before = await source.reread(delivery.id);
  await assertServes(url);
  save(url);
  for (let checks = 0; checks < START_CHECKS; checks++) {
    await pause(CHECK_EVERY_MS);
    const after = await source.reread(delivery.id);
    if (downloadsStarted(after) > downloadsStarted(before)) return;
    if (!after || !isDownloadable(after) || after.download?.awaiting_repair) break;
  }
  await assertServes(url);
  throw new NotStarted();
}
