import type { Schemas } from '#libs/sdk/api-types';
import { textOf, translated } from '../ui/language.js';

type Filter = Schemas['CreateWebhookEndpointRequest']['enabled_events'][number];
type EventType = Exclude<Filter, `${string}*`> | 'webhook.test';

const CHINESE: Record<EventType, string> = {
  'webhook.test': '测试事件',
  'payment_intent.succeeded': '支付成功',
  'payment_intent.failed': '支付失败',
  'payment_intent.expired': '付款已过期',
  'payment_intent.cancelled': '付款已取消',
  'payment_intent.unexpected_money': '收到异常款项',
  'refund.requested': '已申请退款',
  'refund.requires_action': '退款待人工处理',
  'refund.succeeded': '退款成功',
  'refund.failed': '退款失败',
  'revocation.succeeded': '已收回商品',
  'subscription.activated': '订阅已生效',
  'subscription.past_due': '订阅已逾期',
  'subscription.renewed': '订阅已续费',
  'subscription.cancelled': '订阅已取消',
  'subscription.ended': '订阅已终止',
  'subscription.resumed': '订阅已恢复',
  'subscription.updated': '订阅已变更',
  'subscription.renewal_coming': '订阅即将续费',
  'subscription.merged': '订阅已合并',
  'buyer.erased': '买家数据已清除',
  'delivery.ready': '交付已就绪',
  'delivery.delivered': '已交付',
  'delivery.shortfall': '交付数量不足',
  'delivery.confirmed': '已确认收货',
  'delivery.expired': '交付已过期',
  'delivery.revoked': '交付已撤销',
  'delivery.failed': '交付失败',
  'delivery.reissued': '交付已补发',
  'key_pool.created': '卡密库已创建',
  'key_pool.updated': '卡密库已修改',
  'key_pool.keys_added': '卡密已添加',
  'key_pool.key_voided': '卡密已作废',
  'key_pool.key_replaced': '卡密已更换',
  'key_pool.low_stock': '卡密库存不足',
  'key_pool.empty': '卡密已售罄',
  'key_pool.damaged': '卡密库已损坏',
  'key_pool.repaired': '卡密库已修复',
  'key_pool.exported': '卡密已导出',
  'key_pool.deleted': '卡密库已删除',
  'license.created': '许可证已签发',
  'license.updated': '许可证已修改',
  'license.activated': '许可证已激活',
  'license.deactivated': '许可证席位已释放',
  'license.expired': '许可证已过期',
  'license.revoked': '许可证已撤销',
  'license.reinstated': '许可证已恢复',
  'coupon.created': '优惠券已创建',
  'coupon.updated': '优惠券已修改',
  'coupon.used_up': '优惠券已用完',
  'coupon.ended': '优惠券已结束',
  'edition.ended': '新版本发放结束',
  'goods.damaged': '文件已损坏',
  'goods.repaired': '文件已修复',
  'shop.updated': '店铺已修改',
  'image.created': '图片已上传',
  'image.deleted': '图片已删除',
  'merchant.suspended': '账户已暂停',
  'merchant.resumed': '账户已恢复',
  'merchant.closed': '账户已关闭',
  'settlement.completed': '结算完成',
  'withdrawal.requested': '已申请提现',
  'withdrawal.paid': '提现已打款',
  'withdrawal.cancelled': '提现已取消',
};

/** In English, an event's type is its name. */
const NAMES = translated<Record<string, string>>({ 'webhook.test': 'Test event' }, CHINESE);

export function eventName(type: string): string {
  return textOf(NAMES, type);
}
