import { ApiError } from '#libs/web';
import { FieldError } from '../ui/errors.js';
import { translated } from '../ui/language.js';

const WORDS = translated(
  {
    wrong_code: 'That code is wrong, or has been used. Wait for the next one.',
    wrong_password: 'That is not your password.',
    already_member: 'This address is on the team already.',
    other_merchant: 'This address signs in to another merchant. Use another.',
    last_owner: 'This is the last owner. Make another member an owner first.',
    stale_session: 'Sign out and sign in again first, to show that it is you.',
    locked: (minutes: number) =>
      `Too many wrong codes. Use a recovery code, or try again in ${minutes} min.`,
  },
  {
    wrong_code: '验证码错误或已被使用，请等待下一个验证码。',
    wrong_password: '密码不正确。',
    already_member: '该邮箱已在团队中。',
    other_merchant: '该邮箱已用于登录其他商户，请换一个。',
    last_owner: '这是最后一位所有者。请先将另一位成员设为所有者。',
    stale_session: '请先退出并重新登录，以确认是你本人。',
    locked: (minutes) => `验证码错误次数过多。请使用恢复码，或在 ${minutes} 分钟后重试。`,
  },
);

const { locked, ...BY_REASON } = WORDS;

/** Throws a refusal about members or signing in again, in the reader's words. */
export function reworded(error: unknown): never {
  const { reason, field, retry_after } = error instanceof ApiError ? error.details : {};
  if (reason === 'second_factor_locked') {
    throw new FieldError('code', locked(Math.ceil(Number(retry_after) / 60)));
  }
  const text = (BY_REASON as Record<string, string | undefined>)[String(reason)];
  if (text === undefined) throw error;
  throw typeof field === 'string' ? new FieldError(field, text) : new Error(text);
}
