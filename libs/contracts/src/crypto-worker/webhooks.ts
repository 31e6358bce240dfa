import type { WebhookMap } from '../webhook-types.js';

export const GOODS_WEBHOOKS: WebhookMap<'goods'> = {
  GoodsDamaged: 'goods.damaged',
  GoodsRepaired: 'goods.repaired',
  GoodsTakenDown: 'goods.taken_down',
  GoodsRestored: 'goods.restored',
  MailRequested: null,
  GoodsStored: null,
  GoodsUploaded: null,
  GoodsKeptUntil: null,
  GoodsHeld: null,
  GoodsReleased: null,
  GoodsPurged: null,
  GoodsChecked: null,
  ProblemDismissed: null,
  GoodsDeleted: null,
  WebhookRaised: null,
};
