import { listed, type Rules } from './rule.js';

/** What a merchant sells. */
export const CATALOGUE_RULES = {
  ManifestRegistered: listed('service.created'),
  ManifestUpdated: listed('service.updated'),
  ManifestActivated: listed('service.activated'),
  ManifestPaused: listed('service.paused'),
  ManifestResumed: listed('service.resumed'),
  ManifestDeprecated: listed('service.deprecated'),
  ManifestDeleted: listed('service.deleted'),
  ShopProfileChanged: listed('shop.updated'),
  ImageAdded: listed('image.created'),
  ImageDeleted: listed('image.deleted'),

  GoodsUploaded: listed('goods.uploaded'),
  GoodsDeleted: listed('goods.deleted'),
  EditionStarted: listed('edition.created'),
  EditionCancelled: listed('edition.cancelled'),

  StockSet: listed('stock.set', ({ productId, quantity }) => ({
    objectId: productId,
    details: { count: quantity },
  })),
  PoolCreated: listed('key_pool.created'),
  PoolUpdated: listed('key_pool.updated'),
  PoolKeysAdded: listed('key_pool.keys_added', ({ added }) => ({ details: { count: added } })),
  PoolKeyVoided: listed('key_pool.key_voided'),
  PoolKeysSold: listed('key_pool.key_replaced', ({ replaces }) => replaces !== undefined && {}),
  PoolExported: listed('key_pool.exported', ({ count }) => ({ details: { count } })),
  PoolDeleted: listed('key_pool.deleted'),

  CouponCreated: listed('coupon.created'),
  CouponUpdated: listed('coupon.updated'),
  CouponEnded: listed('coupon.ended'),
} satisfies Partial<Rules>;
