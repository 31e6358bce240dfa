import type { CatalogueWording } from './english.js';

export const CATALOGUE_CHINESE: CatalogueWording = {
  // What is on sale
  moreFrom: (seller) => `${seller} 的更多商品`,
  goodsKinds: { file: '文件', keys: '卡密', license: '许可证', other: '由卖家交付' },
  seatCount: (count) => `${count} 个席位`,
  validDays: (count) => `有效期 ${count} 天`,
  optionSoldOut: '此方案已售罄，您未被扣款。请选择其他方案。',
  goodsChanged: '卖家更改了商品包含的内容，请核对订单。本次未扣款。',
  optionGone: '您要购买的方案已不在售，付款前请确认所选方案。',

  // Quantities and totals
  quantity: '数量',
  fewer: '减少一件',
  more: '增加一件',
  quantityLowered: (most) => `目前最多可购买 ${most} 件，数量已调整为 ${most}。`,
  tooFewFree: '目前没有这么多库存。请减少数量，或几分钟后重试。',
  subtotal: '小计',
  total: '合计',
  totalNow: (was, now) => `合计已从 ${was} 变为 ${now}，您未被扣款。`,
  noWalletForTotal: '卖家的支付方式均无法收取此金额。',

  // Coupons
  coupon: '优惠券（选填）',
  applyCoupon: '使用',
  removeCoupon: '移除',
  couponNamed: (code) => `优惠券 ${code}`,
  couponApplied: (saving) => `已使用优惠券，节省 ${saving}。`,
  couponProblems: {
    unknown: '没有此优惠码，请检查是否输入有误。',
    expired: '此优惠券已过期。',
    used_up: '此优惠券已被用完。',
    not_applicable: '此优惠券不适用于本次购买。',
    too_many: '您所在网络尝试或使用优惠券的次数过多，请稍后再试。',
  },
  couponForFewer: '它可能只适用于更少的数量。',
  couponWayOn: '请输入其他优惠码，或移除后按原价支付。',
  couponOnce: (price) => `优惠券仅用于本次付款，续订价格为 ${price}。`,
  couponNotForTrial: '免费试用不会使用您的优惠券。如需使用，请跳过试用。',

  // Free copies
  free: '免费',
  getIt: '免费领取',
  nothingToPay: '无需付款，也无需使用钱包。',
  takenBack: '卖家已收回此免费商品',
  takenBackBadge: '已收回',
  orderedAt: '领取时间',
  freeCopy: { title: '领取成功', text: '优惠券已抵扣全部金额。' },

  // The checkout
  howToPay: '请选择支付方式',
  showCode: '显示付款二维码',
  walletStays: '选定后无法更换支付方式。',
  continueTo: (seller) => `继续前往 ${seller}`,
  collectFirst: '请先保存上方的商品。可通过本页链接随时返回。',

  // Keys, licences and bundles
  poolKeysReady: () => '您的卡密已就绪',
  licensesReady: () => '您的许可证已就绪',
  copyAll: (count) => `复制全部 ${count} 个`,
  showMoreKeys: (count) => `再显示 ${count} 个`,
  replacementKey: '卖家已用此卡密更换了之前的卡密。',
  keysHidden: { title: '为安全起见已隐藏', text: '商品仍归您所有，可随时再次查看。' },
  shownUntil: (time) => `本页显示至 ${time}`,
  showAgain: '再次查看',
  keyRemembered: '此文件同样已加密，将使用您刚才提供的私钥解密。',
  partOfPurchase: (count) => `该订单共有 ${count} 项商品，这是其中一项。全部商品可在订单页面查看。`,
};
