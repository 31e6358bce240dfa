import type { Schemas } from '#libs/sdk/api-types';
import { translated } from '../ui/language.js';

type Delivery = Schemas['DeliveryView'];

export const KINDS = translated<Record<Delivery['type'], string>>(
  {
    signed_url: 'Link',
    encrypted_payload: 'Encrypted link',
    callback: 'Callback',
    dynamic: 'Keys from your server',
    keys: 'Keys from a pool',
    license: 'Licence',
  },
  {
    signed_url: '下载链接',
    encrypted_payload: '加密下载链接',
    callback: '回调发货',
    dynamic: '接口发卡',
    keys: '卡密',
    license: '许可证',
  },
);

export const EXPIRY_REASONS = translated<Record<NonNullable<Delivery['expiry_reason']>, string>>(
  {
    ttl: 'Its time ran out',
    byte_budget: 'Its bytes ran out',
    unconfirmed: 'Unconfirmed',
    reissued: 'Reissued',
  },
  {
    ttl: '超过有效期',
    byte_budget: '下载流量已用完',
    unconfirmed: '未确认收货',
    reissued: '已补发',
  },
);

export const REVOCATION_REASONS = translated({ refunded: 'refunded' }, { refunded: '已退款' });

export const ACTORS = translated(
  {
    key: 'API key',
    session: 'Dashboard',
    payer: 'Payer',
    anonymous: 'Holder of the link',
    service: 'Gateway',
  },
  {
    key: 'API 密钥',
    session: '商户后台',
    payer: '付款人',
    anonymous: '链接持有人',
    service: '网关',
  },
);

/** Of a request for the link. */
export const OUTCOMES = translated(
  {
    delivered: 'Delivered',
    partial: 'Partial',
    dropped: 'Dropped',
    inspected: 'Inspected',
    page_viewed: 'Page viewed',
    error: 'Error',
    invalid_link: 'Invalid link',
    preview_refused: 'Preview refused',
    ip_not_allowed: 'Ip not allowed',
    download_in_progress: 'Download in progress',
    delivery_not_ready: 'Delivery not ready',
    delivery_expired: 'Delivery expired',
    delivery_revoked: 'Delivery revoked',
    delivery_already_consumed: 'Delivery already consumed',
    delivery_failed: 'Delivery failed',
    delivery_replaced: 'Delivery replaced',
    link_expired: 'Link expired',
    goods_deleted: 'Goods deleted',
    goods_unavailable: 'Goods unavailable',
    range_not_satisfiable: 'Range not satisfiable',
    rate_limit_exceeded: 'Rate limit exceeded',
    service_unavailable: 'Service unavailable',
  },
  {
    delivered: '下载完成',
    partial: '部分下载',
    dropped: '下载中断',
    inspected: '查询文件信息',
    page_viewed: '打开页面',
    error: '出错',
    invalid_link: '链接无效',
    preview_refused: '已拒绝链接预览',
    ip_not_allowed: '来源地址受限',
    download_in_progress: '已有下载在进行',
    delivery_not_ready: '尚未准备好',
    delivery_expired: '交付已过期',
    delivery_revoked: '交付已撤销',
    delivery_already_consumed: '次数已用完',
    delivery_failed: '交付失败',
    delivery_replaced: '交付已替换',
    link_expired: '链接已过期',
    goods_deleted: '文件已删除',
    goods_unavailable: '文件暂不可用',
    range_not_satisfiable: '请求范围无效',
    rate_limit_exceeded: '请求过于频繁',
    service_unavailable: '网关暂不可用',
  },
);

/** What stands before the API's own English, on a Chinese page. */
export const ITEM_ERRORS: Record<NonNullable<Schemas['ItemView']['error_code']>, string> = {
  out_of_stock: '库存不足。',
  seller_message: '你的发卡接口拒绝了请求。',
  not_delivered: '未能交付。',
};

export const FAILURES: Partial<Record<string, string>> = {
  callback_failed: '回调你的服务器失败。',
  checksum_mismatch: '获取到的文件与校验值不一致。',
  goods_damaged: '存储的文件已损坏。',
  goods_deleted: '文件已被删除。',
  goods_too_large: '文件超过了大小上限。',
  preparation_interrupted: '文件准备过程被中断。',
  source_error: '文件来源地址返回了错误。',
  source_redirect_loop: '文件来源地址的跳转次数过多。',
  source_refused: '网关不允许访问该文件来源地址。',
  source_timeout: '文件来源地址响应超时。',
  source_unreachable: '无法连接到文件来源地址。',
};
