import type { Schemas } from '#libs/sdk/api-types';
import { LANGUAGE } from '../ui/language.js';

type Discrepancy = Schemas['DiscrepancyView'];
type Explanation = [meaning: string, advice: string];
type Explanations = Record<Discrepancy['kind'], (found: Discrepancy) => Explanation>;

const SETTLE = '请到渠道后台查询。如账单无误，请自行与买家结清差额；报表仍以网关记录的金额为准。';
const REPEATED = '请重新获取账单。如果仍然重复，请向渠道核实是否发生了两次。';
const WHOLE_BILL = '请到渠道后台查询。如能查到，说明这份账单不完整或生成过早，请重新获取。';
const WAIT = '暂时无需处理。取得那份账单后，网关会重新核对这一天。';
const NO_SECOND_REFUND = '请勿再次退款。如需收回商品，请撤销这笔付款的交付。';

const OF_PAYMENTS: Explanations = {
  amount_differs: () => ['渠道实收的金额与网关记录的不一致。', SETTLE],
  status_differs: ({ gateway }) =>
    gateway?.status === 'pending'
      ? [
          '渠道已收款，但网关仍在等待支付，买家尚未收到商品。',
          '请几分钟后重新核对。如果这笔付款显示有异常款项，说明买家付错了金额，请在渠道后台退回。',
        ]
      : [
          '渠道已收款，但这笔付款在网关以未支付结束，买家没有收到商品。',
          '请在渠道后台退回款项，或自行发货。网关无法对未成功的付款发起退款。',
        ],
  duplicate: ({ bill, gateway }) =>
    bill?.transaction_id &&
    gateway?.transaction_id &&
    bill.transaction_id !== gateway.transaction_id
      ? [
          '买家重复支付了这笔订单，网关只计入了一笔。',
          '请在渠道后台退回这笔交易。不要在网关退款，否则会收回商品。',
        ]
      : ['这笔付款在账单中出现了不止一次。', REPEATED],
  missing_in_bill: () => [
    '网关记录为支付成功，但渠道账单中没有这笔付款。',
    `${WHOLE_BILL}如查不到，请向渠道询问款项去向。`,
  ],
  missing_in_gateway: () => [
    '渠道收到了这笔付款，但网关没有对应的订单。它可能来自使用同一收款账户的其他店铺。',
    '如确属其他店铺，无需处理。否则请到渠道后台查找买家并退回款项。',
  ],
  awaiting_bill: () => ['账单中没有这笔付款，但它发生在零点前后，可能记在另一天的账单中。', WAIT],
};

const OF_REFUNDS: Explanations = {
  amount_differs: () => ['渠道实退的金额与网关记录的不一致。', SETTLE],
  status_differs: ({ gateway }) =>
    gateway?.status === 'failed'
      ? ['渠道已退回款项，但网关记录为退款失败。', NO_SECOND_REFUND]
      : [
          '渠道已退回款项，但这笔退款在网关尚未完成。',
          '请勿再次退款。如果它在等待人工处理，请登记为退款成功，然后重新核对。',
        ],
  duplicate: () => ['这笔退款在账单中出现了不止一次。', REPEATED],
  missing_in_bill: () => [
    '网关记录为退款成功，但渠道账单中没有这笔退款。',
    `${WHOLE_BILL}如查不到，请向渠道核实买家是否已收到退款。`,
  ],
  missing_in_gateway: ({ payment_intent_id }) =>
    payment_intent_id
      ? ['这笔付款已在渠道退款，但网关没有对应的退款记录。', NO_SECOND_REFUND]
      : [
          '渠道退款的订单在网关中不存在。它可能来自使用同一收款账户的其他店铺。',
          '如确属其他店铺，无需处理。否则请向渠道询问是谁发起的退款。',
        ],
  awaiting_bill: () => [
    '账单中没有这笔退款，但它是在另一天或零点前后申请的，可能记在另一天的账单中。',
    WAIT,
  ],
};

const CHINESE: Record<Discrepancy['type'], Explanations> = {
  payment: OF_PAYMENTS,
  refund: OF_REFUNDS,
};

/** The API explains each discrepancy in English. The Chinese tells the same cases apart. */
export function explain(found: Discrepancy): Explanation {
  return LANGUAGE === 'en' ? [found.meaning, found.advice] : CHINESE[found.type][found.kind](found);
}
