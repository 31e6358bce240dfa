import type { LogFile } from '#libs/adapters/embedded';
import {
  decodeEvent,
  type EventOf,
  type EventType,
  evolvePool,
  type KeyPool,
  UnreadableEvent,
} from '#libs/contracts';
import { count } from './progress.js';
import { buyerKeysOf } from './log-contents.js';

const POOL_EVENTS = [
  'PoolCreated',
  'PoolKeysAdded',
  'PoolKeysSold',
  'PoolKeyVoided',
  'PoolDeleted',
] as const;
const PROCEDURE =
  'Before buyers can reach the gateway, follow "After a restore" in docs/operator/backups.md.';

/** What the restored log cannot know, since it happened after the backup. */
export function restoreWarnings(log: LogFile, takenAt: string): string[] {
  const warnings: string[] = [];
  if (buyerKeysOf(log).needed.length > 0)
    warnings.push(
      `Buyers who were erased after ${takenAt} are back. Have their merchants erase them again.`,
    );
  if (log.events(['LicenseIssued']).some(() => true))
    warnings.push(
      `Licences that were sold after ${takenAt} are unknown, and those revoked since then work again.`,
    );
  const atRisk = [...stockedPools(log), ...openCoupons(log)].sort();
  if (atRisk.length > 0) {
    warnings.push(
      `Keys that were sold after ${takenAt} WILL BE SOLD AGAIN, and coupons that were used or ended since then work again. In live mode:`,
      ...atRisk.map((line) => `  ${line}`),
      PROCEDURE,
    );
  }
  return warnings;
}

function stockedPools(log: LogFile): string[] {
  const pools = new Map<string, KeyPool>();
  for (const { stream, event } of readable(log, POOL_EVENTS)) {
    const before = pools.get(stream);
    if (before || event.type === 'PoolCreated') pools.set(stream, evolvePool(before, event));
  }
  return [...pools.values()]
    .filter(({ livemode, available }) => livemode && available > 0)
    .map(
      (pool) =>
        `${pool.merchantId}: key pool ${pool.poolId}, with ${count(pool.available, 'unsold key')}`,
    );
}

function openCoupons(log: LogFile): string[] {
  const lines = new Map<string, string>();
  for (const { stream, event } of readable(log, ['CouponCreated', 'CouponEnded'])) {
    if (event.type !== 'CouponCreated') lines.delete(stream);
    else if (event.livemode) lines.set(stream, `${event.merchantId}: coupon ${event.couponId}`);
  }
  return [...lines.values()];
}

/** A damaged event stops no restore. The audit reports it. */
function* readable<Type extends EventType>(
  log: LogFile,
  types: readonly Type[],
): Generator<{ stream: string; event: EventOf<Type> }> {
  for (const stored of log.events([...types])) {
    try {
      yield { stream: stored.stream, event: decodeEvent(stored) as EventOf<Type> };
    } catch (error) {
      if (!(error instanceof UnreadableEvent)) throw error;
    }
  }
}
