export type CatalogueWording = typeof CATALOGUE_ENGLISH;

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export const CATALOGUE_ENGLISH = {
  // What is on sale
  moreFrom: (seller: string): string => `More from ${seller}`,
  goodsKinds: { file: 'File', keys: 'Key', license: 'Licence', other: 'Delivered by the seller' },
  seatCount: (count: number): string => counted(count, 'seat'),
  validDays: (count: number): string => `valid for ${counted(count, 'day')}`,
  optionSoldOut: 'This option is sold out, and nothing was charged. Choose another.',
  goodsChanged: 'The seller has changed what this includes. Check your order. Nothing was charged.',
  optionGone: 'The option that you came for is not on sale. Check your choice before you pay.',

  // Quantities and totals
  quantity: 'Quantity',
  fewer: 'One fewer',
  more: 'One more',
  quantityLowered: (most: number): string =>
    `At most ${most} can be bought now, so the quantity has been lowered to ${most}.`,
  tooFewFree: 'That many are not available now. Choose fewer, or try again in a few minutes.',
  subtotal: 'Subtotal',
  total: 'Total',
  totalNow: (was: string, now: string): string =>
    `The total has changed from ${was} to ${now}. Nothing was charged.`,
  noWalletForTotal: 'None of the seller’s wallets can take this total.',

  // Coupons
  coupon: 'Coupon (optional)',
  applyCoupon: 'Apply',
  removeCoupon: 'Remove',
  couponNamed: (code: string): string => `Coupon ${code}`,
  couponApplied: (saving: string): string => `Coupon applied. You save ${saving}.`,
  couponProblems: {
    unknown: 'This code is not known. Check how it is spelt.',
    expired: 'This coupon has expired.',
    used_up: 'This coupon has been used up.',
    not_applicable: 'This coupon is not for this purchase.',
    too_many: 'Too many coupons have been tried or used from your network. Try yours again later.',
  },
  couponForFewer: 'It may be for a smaller quantity.',
  couponWayOn: 'Enter another code, or remove this one to pay the full price.',
  couponOnce: (price: string): string =>
    `The coupon is for this payment only. Renewals cost ${price}.`,
  couponNotForTrial: 'A free trial does not use your coupon. To use it, skip the trial.',

  // Free copies
  free: 'Free',
  getIt: 'Get it',
  nothingToPay: 'There is nothing to pay, so you need no wallet.',
  takenBack: 'The seller has taken this free copy back',
  takenBackBadge: 'Taken back',
  orderedAt: 'Date',
  freeCopy: { title: 'It is yours', text: 'Your coupon covers the whole price.' },

  // The checkout
  howToPay: 'How would you like to pay?',
  showCode: 'Show the QR code',
  walletStays: 'The wallet cannot be changed afterwards.',
  continueTo: (seller: string): string => `Continue to ${seller}`,
  collectFirst: 'Collect your order above first. This page’s link brings you back to it.',

  // Keys, licences and bundles
  poolKeysReady: (count: number): string =>
    count === 1 ? 'Your key is ready' : 'Your keys are ready',
  licensesReady: (count: number): string =>
    count === 1 ? 'Your licence is ready' : 'Your licences are ready',
  copyAll: (count: number): string => `Copy all ${count}`,
  showMoreKeys: (count: number): string => `Show ${count} more`,
  replacementKey: 'The seller has replaced an earlier key with this one.',
  keysHidden: {
    title: 'Hidden for safety',
    text: 'It is still yours, and you can see it at any time.',
  },
  shownUntil: (time: string): string => `Shown on this page until ${time}`,
  showAgain: 'Show again',
  keyRemembered: 'This file is encrypted too. It will be opened with the key that you gave.',
  partOfPurchase: (count: number): string =>
    `This is one of the ${count} parts of a purchase. The page of the purchase has them all.`,
};
