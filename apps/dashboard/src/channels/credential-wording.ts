import { LANGUAGE, textOf, translated } from '../ui/language.js';

const LABELS = translated(
  {
    app_id: 'App ID',
    private_key: 'Private key',
    alipay_public_key: 'Alipay public key',
    app_cert: 'App cert',
    alipay_cert: 'Alipay cert',
    alipay_root_cert: 'Alipay root cert',
    seller_id: 'Seller ID',
    product_code: 'Product code',
    mchid: 'Merchant number',
    appid: 'AppID',
    api_certificate_pem: 'API certificate PEM',
    api_certificate_serial: 'API certificate serial',
    apiv3_key: 'APIv3 key',
    wechatpay_public_key: 'WeChat Pay public key',
    wechatpay_public_key_id: 'WeChat Pay public key ID',
    api_key: 'API key',
    api_secret: 'API secret',
    biller_id: 'Biller ID',
    ref3_prefix: 'Ref3 prefix',
    references: 'References',
    qr_api: 'QR API',
  },
  {
    app_id: '应用 APPID',
    private_key: '应用私钥',
    alipay_public_key: '支付宝公钥',
    app_cert: '应用公钥证书',
    alipay_cert: '支付宝公钥证书',
    alipay_root_cert: '支付宝根证书',
    seller_id: '收款账号 PID',
    product_code: '签约产品码',
    mchid: '商户号',
    appid: 'AppID',
    api_certificate_pem: '商户 API 证书私钥',
    api_certificate_serial: '商户 API 证书序列号',
    apiv3_key: 'APIv3 密钥',
    wechatpay_public_key: '微信支付公钥',
    wechatpay_public_key_id: '微信支付公钥 ID',
    api_key: '应用密钥（API Key）',
    api_secret: '应用密文（API Secret）',
    biller_id: '收款方编号（Biller ID）',
    ref3_prefix: 'Ref3 前缀',
    references: '参考号数量',
    qr_api: '二维码接口版本',
  },
);

/** The API describes each credential in English. */
const CHINESE_HINTS: Record<keyof typeof LABELS, string> = {
  app_id: '在支付宝开放平台控制台中查看。',
  private_key: '应用的 RSA2 私钥。',
  alipay_public_key: '密钥模式下填写。请注意不是应用公钥。',
  app_cert: '证书模式下填写，即 appCertPublicKey_<APPID>.crt 的内容。',
  alipay_cert: '证书模式下填写，即 alipayCertPublicKey_RSA2.crt 的内容。',
  alipay_root_cert: '证书模式下填写，即 alipayRootCert.crt 的内容。',
  seller_id: '填写后，支付通知中的收款账号必须与它一致。',
  product_code: '签约的产品不是当面付（FACE_TO_FACE_PAYMENT）时才需填写。',
  mchid: '微信支付商户号。',
  appid: '已与商户号绑定的公众号、小程序或移动应用的 AppID。',
  api_certificate_pem: '即 apiclient_key.pem 的内容。',
  api_certificate_serial: '如已在私钥之后附上 apiclient_cert.pem 的内容，可不填。',
  apiv3_key: '共 32 个字符。',
  wechatpay_public_key: '即 pub_key.pem 的内容。',
  wechatpay_public_key_id: '以 PUB_KEY_ID_ 开头。',
  api_key: '在 SCB 开发者平台的应用中查看。',
  api_secret: '在 SCB 开发者平台的应用中查看。',
  biller_id: 'SCB 商户资料中的 15 位编号。',
  ref3_prefix: 'SCB 分配给收款方的第三参考号前缀。',
  references: '收款方设置的参考号数量：1 或 2，默认为 2。',
  qr_api:
    '可使用的 SCB 二维码接口版本：v1 或 v2，默认为 v2。v1 的二维码永不过期，且可能被重复支付。',
};

export function credentialLabel(name: string): string {
  return textOf(LABELS, name);
}

export function credentialHint(name: string, description: string): string {
  const isWorded = LANGUAGE === 'zh-CN' && Object.hasOwn(CHINESE_HINTS, name);
  return isWorded ? textOf(CHINESE_HINTS, name) : withLabels(description);
}

/** The API's advice names credentials by their fields, and the page by their labels. */
export function withLabels(message: string): string {
  return message.replace(
    /\bcredentials\.(\w+)|(?<![.\w-])(?:mchid|appid|[a-z][a-z\d]*(?:_[a-z]+)+)\b/g,
    (whole, name: string | undefined) => `“${credentialLabel(name ?? whole)}”`,
  );
}
