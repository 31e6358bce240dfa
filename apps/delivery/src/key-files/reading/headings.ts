import { isProse } from './doubts.js';

const KIND =
  'product|licen[cs]e|activation|serial|steam|game|cd|gift|card|redeem|redemption|voucher|promo|coupon|access|unlock|registration|download';
const KEY_HEADING = new RegExp(
  `^(((${KIND})[ _-]?){0,2}(key|code)s?|licen[cs]es?|serials?|serial[ _-]?(numbers?|no\\.?)|vouchers?|cdks?|` +
    '(卡密|密钥|秘钥|密鑰|金鑰|激活码|兑换码|兌換碼|序列号|注册码|授权码|券码|礼品码)(内容|列表)?|รหัส|คีย์)$',
);
/** The buyer may need such a column as well as the key. */
const CREDENTIAL_HEADING =
  /^(pass(word)?|pin([ _-]?code)?|secret|account|user([ _-]?name)?|login|e-?mail|card[ _-]?(number|no\.?)|卡号|账号|帐号|账户|用户名|邮箱|密码)$/;
const NUMBERED_WORD = /^[A-Za-z][a-z]{2,}_?\d{1,4}$/;
const MAX_HEADING_LENGTH = 200;

/** Case and character width do not count. */
export function plainHeading(text: string): string {
  return text.normalize('NFKC').toLowerCase().trim();
}

/** Without a closing colon or a remark in brackets. */
function bareHeading(text: string): string {
  if (text.length > MAX_HEADING_LENGTH) return '';
  return plainHeading(text).replace(/\s*(\([^()]*\)|[:*])$/, '');
}

export function isKeyHeading(text: string): boolean {
  return KEY_HEADING.test(bareHeading(text));
}

export function isCredentialHeading(text: string): boolean {
  return CREDENTIAL_HEADING.test(bareHeading(text));
}

/** What is left of `AB12-CD34` is `x-x`. */
export function skeletonOf(text: string): string {
  return text.replace(/[A-Za-z\d]+/g, 'x');
}

function caseOf(text: string): string {
  return `${/[a-z]/.test(text)} ${/[A-Z]/.test(text)}`;
}

/** Whether it reads as a title or a heading, and the texts below it do not. */
export function standsOut(text: string, below: string[]): boolean {
  if (text.length > MAX_HEADING_LENGTH) return false;
  if (isKeyHeading(text) || isCredentialHeading(text)) return true;
  if (below.length === 0) return /^(\p{Lu}\p{Ll}+|\p{Lo}+)( \p{L}+)*$/u.test(text);
  const most = (has: (other: string) => boolean): boolean =>
    below.filter(has).length * 2 >= below.length;
  if (isProse(text) && !most(isProse)) return true;
  if (text.startsWith('#') && !most((other) => other.startsWith('#'))) return true;
  if (/----|@|:\/\//.test(text) || !/\p{L}/u.test(text)) return false;

  const skeleton = skeletonOf(text);
  const alike = below.filter((other) => skeletonOf(other) === skeleton);
  const usual = skeletonOf(below[0] ?? '');
  const haveOneForm = most((other) => skeletonOf(other) === usual);
  if (isProse(text) && haveOneForm && alike.length === 0) return true;
  // A random key may have no digit by chance, but has the others' length and letters.
  const isTwin = (other: string): boolean =>
    other.length === text.length && caseOf(other) === caseOf(text);
  if (alike.some((other) => isTwin(other) && /\d/.test(other)) || most(isTwin)) return false;
  if (/\d/.test(text))
    return NUMBERED_WORD.test(text) && !below.some((other) => /^[A-Za-z][a-z]{2}/.test(other));
  if (/^[A-Z]+(-[A-Z]+)+$/.test(text) || (text.includes('-') && alike.length > 0)) return false;
  const isUniform = below.length > 3 && new Set(below.map(({ length }) => length)).size === 1;
  return isUniform || !most((other) => !/\d/.test(other) && caseOf(other) === caseOf(text));
}
