import {
  type Goods,
  GOODS_FOLD,
  GOODS_WEBHOOKS,
  type GoodsEvent,
  type GoodsRef,
  NO_GOODS,
} from '#libs/contracts';
import { scopeOf } from '#libs/kernel';
import type { Announced, Announcer, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { presentGoods } from './goods.dto.js';

/** The events, and the webhooks that they call for. */
export function withWebhooks(
  webhooks: WebhookRaiser,
  ref: GoodsRef,
  before: Goods | undefined,
  events: GoodsEvent[],
): GoodsEvent[] {
  const about = { ...scopeOf(ref), serviceId: '' };
  const announcer: Announcer<Goods & Announced, GoodsEvent> = {
    evolve: (goods, event) => ({ ...GOODS_FOLD.evolve(goods, event), ...about }),
    // A takedown also reaches the mode that does not have the file.
    webhookType: ({ type }, { copy }) => copy && GOODS_WEBHOOKS[type],
    present: (goods) => presentGoods(ref, goods),
  };
  return webhooks.announce(announcer, { ...(before ?? NO_GOODS), ...about }, events);
}
