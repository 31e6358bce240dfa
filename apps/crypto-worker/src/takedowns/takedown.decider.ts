import type { Goods, GoodsEvent } from '#libs/contracts';
import { type Scope, scopeOf, timestamp } from '#libs/kernel';

export interface TakeDown extends Scope {
  reason: string;
  filename?: string;
}

export function takeDown(goods: Goods | undefined, command: TakeDown, now: number): GoodsEvent[] {
  const { reason, filename } = command;
  if (goods?.takedown?.reason === reason) return [];
  const takenDownAt = timestamp(now);
  return [{ type: 'GoodsTakenDown', ...scopeOf(command), reason, filename, takenDownAt }];
}

export function restore(goods: Goods | undefined, now: number): GoodsEvent[] {
  return goods?.takedown ? [{ type: 'GoodsRestored', restoredAt: timestamp(now) }] : [];
}
