import { verify } from 'node:crypto';
import type { Account } from './accounts.js';
import { fromBeijing, sortedPairs } from './formats.js';
import { Rejection } from './rejection.js';

export type Parameters = Record<string, string>;

function check(
  value: string | undefined,
  label: string,
  isValid: (value: string) => boolean,
): void {
  if (!value) throw new Rejection(40001, `isv.missing-${label}`, `缺少参数 ${label}`);
  if (!isValid(value)) throw new Rejection(40002, `isv.invalid-${label}`, `参数 ${label} 无效`);
}

function checkCertificates(parameters: Parameters, { certificates }: Account): void {
  const { app_cert_sn: appSn, alipay_root_cert_sn: rootSn } = parameters;
  if (appSn && appSn !== certificates?.appSn)
    throw new Rejection(40002, 'isv.app-cert-not-exist', '应用公钥证书不存在');
  if (!certificates) return;
  check(appSn, 'app-cert-sn', () => true);
  check(rootSn, 'alipay-root-cert-sn', (sn) => sn === certificates.rootSn);
}

/** The checks that every method shares. */
export function authenticate(
  parameters: Parameters,
  account: Account | undefined,
): asserts account is Account {
  const { sign = '', ...signed } = parameters;
  check(signed.app_id, 'app-id', () => true);
  if (!account) throw new Rejection(40002, 'isv.invalid-app-id', '无效的AppID参数');
  check(signed.format ?? 'json', 'format', (format) => /^json$/i.test(format));
  check(signed.charset, 'charset', (charset) => /^utf-8$/i.test(charset));
  check(signed.version, 'version', (version) => version === '1.0');
  check(signed.timestamp, 'timestamp', (time) => !Number.isNaN(fromBeijing(time)));
  check(signed.sign_type, 'signature-type', (type) => type === 'RSA2');
  check(sign, 'signature', () => true);
  checkCertificates(parameters, account);
  const text = sortedPairs(signed);
  if (
    verify('sha256', Buffer.from(text), account.application.publicKey, Buffer.from(sign, 'base64'))
  )
    return;
  // Alipay too quotes the whole request here.
  const quoted = text.replaceAll('&', '&amp;');
  throw new Rejection(40002, 'isv.invalid-signature', `验签出错，网关的验签字符串为：${quoted}`);
}
