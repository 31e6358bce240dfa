import type { ErrorCode } from '#libs/kernel';

/** The dashboard's client makes these itself. */
type ClientCode = 'unreachable' | 'unexpected_reply' | 'signed_out';

export type Code = ErrorCode | ClientCode;

/** The API's errors are English, so only Chinese needs a sentence for each code. */
export const BY_CODE: Record<Code, string> = {
  unreachable: '无法连接到网关，请检查网络。',
  unexpected_reply: '网关返回了无法识别的响应，请稍后重试。',
  signed_out: '登录已失效，操作未执行，请重试。',
  invalid_request: '提交的内容有误。',
  invalid_json: '请求的格式有误，请刷新页面后重试。',
  invalid_payment_intent: '这笔付款不能用于此操作。',
  invalid_goods: '交付的文件或内容有误。',
  invalid_encryption: '加密参数有误。',
  ttl_exceeds_maximum: '有效期超过了上限。',
  checksum_mismatch: '文件与校验值不一致，请重新上传。',
  refund_exceeds_payment: '退款金额超过了可退金额。',
  invalid_credentials: '支付渠道的凭证有误。',
  invalid_bill: '无法识别这份账单。',
  invalid_key_file: '无法读取这个卡密文件。',
  invalid_coupon: '这张优惠券不可用。',
  auth_invalid: '账号或密码错误。',
  auth_revoked: 'API 密钥或令牌已被撤销。',
  auth_expired: 'API 密钥或令牌已过期。',
  second_factor_required: '请输入验证器中的验证码或一个恢复码。',
  merchant_suspended: '商户账户已被暂停或关闭，不能执行此操作，请联系网关管理员。',
  taken_down: '此内容已被网关管理员下架。',
  storage_quota_exceeded: '存储空间已满。请删除不再使用的文件，或联系网关管理员。',
  ip_not_allowed: '当前 IP 地址不在白名单中。',
  insufficient_permissions: '没有执行此操作的权限。',
  csrf_failed: '页面已失效，请刷新后重试。',
  invalid_link: '链接已使用或已过期。如已设置密码，请直接登录；否则请索取新链接。',
  preview_refused: '链接预览不能下载文件。',
  test_mode_only: '此操作仅限测试模式。',
  live_mode_only: '此操作仅限正式模式。',
  not_found: '记录不存在，可能已被删除。',
  service_not_found: '商品不存在，可能已被删除。',
  request_timeout: '请求超时，请重试。',
  duplicate_idempotency:
    '上一次提交已经成功，只是没有收到响应，本次未重复执行。关闭表单即可查看结果。',
  duplicate_coupon_code: '已有相同优惠码的优惠券，请换一个。',
  duplicate_service_name: '已有同名商品，请换一个名称。',
  service_not_active: '商品当前不在售。',
  payment_not_payable: '这笔付款已无法支付。',
  invalid_state: '当前状态下不能执行此操作。',
  limit_reached: '已达到数量上限。',
  delivery_not_ready: '交付尚未准备好，请稍后重试。',
  delivery_not_delivered: '买家尚未领取这笔交付。',
  delivery_already_reissued: '这笔交付已经补发过。',
  download_in_progress: '文件正在下载中，请稍后重试。',
  out_of_stock: '库存不足。',
  price_changed: '价格已变动，请刷新后重试。',
  revision_conflict: '内容已在别处被修改，请刷新后重试。',
  goods_in_use: '文件仍在使用中，不能删除。',
  bill_exists: '这份账单已存在。',
  activation_limit: '许可证的席位已用完。',
  delivery_expired: '交付已过期。',
  delivery_revoked: '交付已被撤销。',
  delivery_already_consumed: '下载次数已用完。',
  delivery_failed: '交付失败。',
  delivery_replaced: '这笔交付已被补发的交付替换。',
  goods_deleted: '文件已被删除。',
  link_expired: '链接已过期。',
  payload_too_large: '文件或内容过大。',
  unsupported_media_type: '不支持这种内容格式。',
  range_not_satisfiable: '请求的范围超出了文件大小。',
  unsupported_type: '不支持这种类型。',
  channel_not_configured: '尚未接入该支付渠道，请到“支付渠道”中接入。',
  channel_refused: '支付渠道拒绝了请求。',
  rate_unavailable: '缺少所需的汇率，请联系网关管理员。',
  rate_limit_exceeded: '操作过于频繁，请稍后重试。',
  headers_too_large: '请求头过大，请清除本站的 Cookie 后重试。',
  internal_error: '网关内部出错，请稍后重试。',
  service_unavailable: '网关暂时不可用，请稍后重试。',
  channel_unavailable: '支付渠道暂时不可用，请稍后重试。',
  goods_unavailable: '文件暂时无法读取，请稍后重试。',
};

/** The English of these says no more than the Chinese. */
export const SAID_IN_FULL: string[] = [
  'unreachable',
  'signed_out',
  'auth_invalid',
  'invalid_link',
  'duplicate_idempotency',
] satisfies Code[];

/** What the API's common rules for a field ask, to follow the field's label. */
export const RULES: [RegExp, string][] = [
  [/^is required and must be .*$/, '不能为空。'],
  [/^must be a string of (\d+) to (\d+) characters\.$/, '的长度须为 $1 至 $2 个字符。'],
  [/^must be a whole number from (\d+) to (\d+)\.$/, '须为 $1 至 $2 之间的整数。'],
  [/^must be a list of up to (\d+) objects\.$/, '最多 $1 项。'],
  [
    /^must be an http or https URL of at most (\d+) characters(?:, or "\w+")?\.$/,
    '须为以 https:// 或 http:// 开头的网址，且不超过 $1 个字符。',
  ],
  [/^must be an e-mail address\.$/, '须为有效的邮箱地址。'],
  [/^must be an ISO 4217 currency code, such as USD\.$/, '须为币种代码，例如 CNY。'],
];

export const WRONG_FIELD = '填写有误。';
export const UNKNOWN_CODE = '操作未成功。';
