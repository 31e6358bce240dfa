import { scopeOf } from '#libs/kernel';
import type { Announced, Announcer, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { presentGoods } from './goods.dto.js';
import {
  evolveGoods,
  type GoodsEvent,
  type GoodsRef,
  type GoodsState,
  NO_GOODS,
} from './goods.state.js';

const WEBHOOK_TYPES: Partial<Record<GoodsEvent['type'], string>> = {
  GoodsDamaged: 'goods.damaged',
  GoodsRepaired: 'goods.repaired',
};

/** The events, and the webhooks that they call for. */
export function withWebhooks(
  webhooks: WebhookRaiser,
  ref: GoodsRef,
  before: GoodsState | undefined,
  events: GoodsEvent[],
): GoodsEvent[] {
  const about = { ...scopeOf(ref), serviceId: '' };
  const announcer: Announcer<GoodsState & Announced, GoodsEvent> = {
    evolve: (goods, event) => ({ ...evolveGoods(goods, event), ...about }),
    webhookType: ({ type }) => WEBHOOK_TYPES[type],
    present: (goods) => presentGoods(ref, goods),
  };
  return webhooks.announce(announcer, { ...(before ?? NO_GOODS), ...about }, events);
}
