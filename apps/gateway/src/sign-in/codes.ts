import { Secret, TOTP } from 'otpauth';
import { sha256Hex } from '#libs/kernel';

export const RECOVERY_CODE_COUNT = 10;
/** 80 bits, which is enough for a fast hash to protect them. */
const RECOVERY_CODE_BYTES = 10;

export function newTotpSecret(account: string): { secret: string; uri: string } {
  // An app reads a colon as the end of the issuer.
  const totp = new TOTP({ issuer: 'ItPay', label: account.replaceAll(':', ' ') });
  return { secret: totp.secret.base32, uri: totp.toString() };
}

/** The 30-second step that has this code, among the present one and its two neighbours. */
export function stepOf(code: string, secret: string, now: number): number | undefined {
  const token = plain(code);
  if (!/^\d{6}$/.test(token)) return undefined;
  const totp = new TOTP({ secret });
  const delta = totp.validate({ token, timestamp: now, window: 1 });
  return delta === null ? undefined : totp.counter({ timestamp: now }) + delta;
}

export function newRecoveryCodes(): string[] {
  return Array.from({ length: RECOVERY_CODE_COUNT }, () =>
    new Secret({ size: RECOVERY_CODE_BYTES }).base32.toLowerCase().replace(/.{4}(?=.)/g, '$&-'),
  );
}

/** Base32 has no 0 or 1, so those are misread letters. */
export function recoveryCodeHash(memberId: string, code: string): string {
  return sha256Hex(`${memberId}:${plain(code).replaceAll('0', 'o').replaceAll('1', 'l')}`);
}

/** Apps show a code in groups, and a Chinese keyboard may type full-width digits. */
function plain(code: string): string {
  return code.normalize('NFKC').replace(/[\s-]/g, '').toLowerCase();
}
