import { AccessRefused, ChannelRefusal, OutcomeUnknown } from '../channel-errors.js';
import type { Fields } from './values.js';

export const ACCEPTED = '10000';
export const BUSINESS_FAILED = '40004';

/** The request was stopped at the door: bad authorisation, missing or bad parameters, no permission. */
const TURNED_AWAY = new Set(['20001', '40001', '40002', '40003', '40006']);
const NOT_AUTHORISED = new Set(['20001', '40006']);
/** Faults and rate limits that come with the code of a refusal. */
const PASSING = /SYSTEM_ERROR|UNKNOWN?_ERROR|RATE_LIMIT|CALL_LIMITED|REFUND_CHARGE_ERROR/;
const MOST_DETAIL_CHARACTERS = 200;

const NO_CONTRACT =
  "Check that the application is live, that it has face-to-face payment, and that credentials.product_code is the contract's.";
/** The reasons that are about the account, and not about one order. */
const ACCESS_ADVICE: Fields = {
  INVALID_APP_ID: 'Check credentials.app_id, and that the application is live.',
  INVALID_SIGNATURE:
    'credentials.private_key does not match the public key that the application has at Alipay.',
  MISSING_SIGNATURE_CONFIG: 'The application has no RSA2 key at Alipay, or is in the other mode.',
  MISSING_APP_CERT_SN:
    'The application is in certificate mode, so it needs the three certificates.',
  APP_CERT_NOT_EXIST: "credentials.app_cert is not the application's current certificate.",
  INVALID_ALIPAY_ROOT_CERT_SN: 'credentials.alipay_root_cert must be all of alipayRootCert.crt.',
  INSUFFICIENT_ISV_PERMISSIONS: NO_CONTRACT,
  ACCESS_FORBIDDEN: NO_CONTRACT,
  SELLER_NOT_EXIST: 'Check credentials.seller_id.',
};
const ADVICE: Fields = {
  ...ACCESS_ADVICE,
  SELLER_BALANCE_NOT_ENOUGH: "The Alipay account's balance is too low.",
  REFUND_AMT_NOT_EQUAL_TOTAL: 'The amount is more than is left of the payment.',
  TRADE_HAS_FINISHED: 'The time for refunds is over.',
};

/** The `sub_code` in one spelling: Alipay has both `BILL_NOT_EXIST` and `isp.bill_not_exist`. */
export function reasonOf({ sub_code: subCode = '' }: Fields): string {
  return subCode
    .replace(/^\w+\./, '')
    .replaceAll('-', '_')
    .toUpperCase();
}

export function failureOf(method: string, fields: Fields): ChannelRefusal | OutcomeUnknown {
  const reason = reasonOf(fields);
  const code = (fields.sub_code ?? fields.code ?? 'no code').slice(0, MOST_DETAIL_CHARACTERS);
  // Alipay quotes the request in some messages, and the notify URL in that can hold a secret.
  const detail = [fields.sub_msg, fields.msg].find((text) => text && !/[=&]|:\/\//.test(text));
  const said = detail ? `${code} (${detail.slice(0, MOST_DETAIL_CHARACTERS)})` : code;
  const isDefinite =
    TURNED_AWAY.has(fields.code ?? '') || (fields.code === BUSINESS_FAILED && reason !== '');
  if (!isDefinite || PASSING.test(reason))
    return new OutcomeUnknown(`Alipay could not complete ${method}: ${said}.`);
  const isOfAccess = NOT_AUTHORISED.has(fields.code ?? '') || reason in ACCESS_ADVICE;
  return new (isOfAccess ? AccessRefused : ChannelRefusal)(
    code,
    `Alipay refused ${method}: ${said}. ${ADVICE[reason] ?? ''}`.trim(),
  );
}
