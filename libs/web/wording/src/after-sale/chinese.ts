import type { AfterSaleWording } from './english.js';

export const AFTER_SALE_CHINESE: AfterSaleWording = {
  // The buyer's address
  email: '电子邮箱',
  emailOptional: '电子邮箱（选填）',
  emailForReceipt: '用于接收收据，以及日后找回订单。卖家也能看到此邮箱。',
  emailForPlan: '用于接收收据和每期的续费提醒。卖家也能看到此邮箱。',
  emailForSeller: '需要帮助时，卖家可凭此邮箱查找您的订单。本站不发送邮件，请保存下一页的链接。',
  emailMissing: '请输入电子邮箱。',
  emailInvalid: '请检查邮箱地址，格式应为 name@example.com。',
  receiptGoesTo: (address) => `收据发送至 ${address}。`,
  testMail: '测试模式下不会发出邮件，邮件会显示在卖家的控制台中。',

  // The seller
  needHelp: '需要帮助？',
  soldBy: (seller) => `卖家：${seller}`,
  helpPage: '帮助页面',
  phone: '电话',
  noContact: '卖家未在此留下联系方式，请通过您看到该商品的渠道联系卖家。',
  takingLong: {
    title: '处理时间比平时长',
    text: '您的付款已收到，请勿重复支付。商品仍可能显示在这里，您也可以凭付款编号联系卖家。',
  },

  // Purchases on this device
  askToForget: (count, names) => `要清除“${names}”的 ${count} 条订单记录吗？`,
  forgetNote: '此浏览器将不再保存这些订单的链接。订单不会因此取消或退款。',
  forgetFindable: '已付款的订单可凭电子邮箱找回。',
  forgetForGood: '其中有订单无法凭邮箱找回。请先打开仍需要的订单，并保存其链接。',
  keepThem: '保留',
  forgetThem: '清除',

  // Find my purchases
  findPurchases: '查找我的订单',
  findIntro: (seller) =>
    `请输入付款时填写的邮箱。该邮箱将收到一个链接，可查看您在 ${seller} 的全部订单。`,
  sendLink: '发送链接',
  checkMail: '请查收邮件',
  linkSent: (address) => `如果 ${address} 曾向此卖家购买，链接即将送达，24 小时内有效。`,
  noMailCame: '几分钟后仍未收到？',
  noMailSteps: [
    '请查看垃圾邮件。',
    '请试试您可能用过的其他邮箱。每个邮箱每小时最多收到三个链接。',
    '如果付款时未填写邮箱，请把钱包中的交易单号发给卖家。',
  ],
  askAgain: '重试或更换邮箱',
  sendsNoMail: {
    title: '本站无法发送邮件',
    text: '请打开付款页面的链接。如果链接已丢失，请把您的邮箱或钱包中的交易单号发给卖家。',
  },
  whichSeller: {
    title: '请从卖家的链接进入',
    text: '各卖家的订单分开保存。请打开购买时的付款链接，或任意一封订单邮件，再选择“查找我的订单”。',
  },
  yourPurchases: '您的订单',
  purchasesUntil: (time) => `此链接有效期至 ${time}。它能打开以下全部订单，请勿分享。`,
  purchasesExpired: { title: '此链接已过期', text: '请在下方获取新链接。' },
  purchasesNotFound: { title: '此链接不完整', text: '请打开邮件中的完整链接，或重新获取。' },
  showPurchase: '查看',
  hidePurchase: '收起',
  partlyRefunded: '部分退款',
  viewReceipt: '查看收据',
  subscriptionPayments: '付款记录与收据',
  manageSubscription: '管理订阅',
  showOlder: '显示更早的订单',

  // New links and editions
  getNewLink: '获取新链接',
  newLinksLeft: (count) => `还可获取 ${count} 次新链接。获取后旧链接即失效。`,
  noNewLinks: '获取新链接的次数已用完，请联系卖家。',
  newLinkElsewhere: '如果您是买家，请到订单页面获取新链接。',
  openPurchase: '打开我的订单',
  newLink: '新链接',
  editionWaiting: { title: '有新版本等您领取', text: '无需另外付费。' },
  getEdition: '获取新版本',
  endedByRefund: '退款后已无法获取',
  newEdition: '新版本',
};
