import type { ReactNode } from 'react';
import { translated } from '../ui/language.js';

export const LIST = translated(
  {
    title: 'Transactions',
    matches: (text: string) => `Matches for “${text}”`,
    showAll: 'Show all',
    noMatch: 'No transaction matches',
    none: 'No transactions yet',
    findKey: 'Find a key',
    findLicense: 'Find a licence',
    searchHint: (mode: string) =>
      `The search takes a whole e-mail address, id or metadata value, and looks only in ${mode}.`,
    newOnes: 'New ones show here as they happen.',
    search: 'Search',
    findSale: 'Find a sale',
    searchFor: 'E-mail, id or link',
    free: 'Free copy',
    notChosen: 'Not chosen yet',
    noWallet: 'None',
  },
  {
    title: '交易',
    matches: (text) => `“${text}”的搜索结果`,
    showAll: '显示全部',
    noMatch: '没有符合条件的交易',
    none: '暂无交易',
    findKey: '查找卡密',
    findLicense: '查找许可证',
    searchHint: (mode) => `请输入完整的邮箱、编号或元数据值。搜索范围仅限${mode}。`,
    newOnes: '新的交易会实时显示在这里。',
    search: '搜索',
    findSale: '查找交易',
    searchFor: '邮箱、编号或链接',
    free: '免费赠送',
    notChosen: '尚未选择',
    noWallet: '无',
  },
);

export const PAYMENT = translated(
  {
    paidTwice: (amount: ReactNode, id: string) => (
      <>
        The channel took {amount} a second time ({id}). Return it at the channel.
      </>
    ),
    wrongAmount: (amount: ReactNode, id: string) => (
      <>
        The channel took {amount} in place of the price ({id}). Return it at the channel.
      </>
    ),
    awaitsWallet: "The buyer has yet to choose a wallet. Send them the buyer's page.",
    theId: 'the id',
    priceId: 'Price id',
    quantity: 'Quantity',
    subtotal: 'Subtotal',
    discount: 'Discount',
    discountBy: (amount: ReactNode, coupon: ReactNode) => (
      <>
        {amount}, with the coupon {coupon}
      </>
    ),
    charged: 'Charged',
    atRate: (amount: string, rate: number) => `${amount}, at a rate of ${rate}`,
    channelId: "Channel's id",
    settlement: 'Settlement',
    paidInto: 'Paid into',
    operatorAccount: "The operator's account",
    ownAccount: 'Your own account',
    refunded: 'Refunded',
    payerIds: "Payer's ids",
    failure: 'Failure',
    failed: 'The channel reported that the payment failed.',
    paid: 'Paid',
    paidLate: 'Paid late',
    given: 'Given',
    expires: 'Expires',
    buyerPage: "Buyer's page",
    theBuyerPage: "the buyer's page",
    successUrl: 'Then leads to',
    deliveries: 'Deliveries',
    simulate: 'Simulate payment',
    cancel: 'Cancel payment',
  },
  {
    paidTwice: (amount, id) => (
      <>
        支付渠道重复收取了 {amount}（{id}），请在支付渠道退回。
      </>
    ),
    wrongAmount: (amount, id) => (
      <>
        支付渠道收取了 {amount}，与价格不符（{id}），请在支付渠道退回。
      </>
    ),
    awaitsWallet: '买家尚未选择钱包，请把买家页面发给对方。',
    theId: '编号',
    priceId: '价格编号',
    quantity: '数量',
    subtotal: '小计',
    discount: '优惠',
    discountBy: (amount, coupon) => (
      <>
        {amount}，使用优惠券 {coupon}
      </>
    ),
    charged: '实际扣款',
    atRate: (amount, rate) => `${amount}，汇率 ${rate}`,
    channelId: '渠道交易号',
    settlement: '结算金额',
    paidInto: '收款账户',
    operatorAccount: '网关管理员的账户',
    ownAccount: '你自己的账户',
    refunded: '已退款',
    payerIds: '付款人编号',
    failure: '失败原因',
    failed: '支付渠道报告付款失败。',
    paid: '付款时间',
    paidLate: '逾期付款时间',
    given: '赠送时间',
    expires: '过期时间',
    buyerPage: '买家页面',
    theBuyerPage: '买家页面链接',
    successUrl: '付款后跳转到',
    deliveries: '交付',
    simulate: '模拟付款',
    cancel: '取消付款',
  },
);
