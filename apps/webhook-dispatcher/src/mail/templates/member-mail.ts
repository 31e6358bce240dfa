import type { MemberMailBody, SecurityChange } from '#libs/contracts';
import type { MerchantContent } from './letter.js';
import { oneLine } from './render.js';

const CHANGES: Record<SecurityChange, [title: string, text: string]> = {
  password_changed: ['Your password was changed', 'Your other sessions have ended.'],
  totp_enabled: ['Two-step sign-in is on', 'Signing in now also needs a code from your app.'],
  totp_disabled: ['Two-step sign-in is off', 'Signing in no longer needs a code.'],
  totp_reset: [
    'Your two-step sign-in was reset',
    'An owner or the operator turned it off, and your sessions have ended. Sign in and set it up again.',
  ],
  recovery_codes_replaced: ['You have new recovery codes', 'The old ones no longer work.'],
  recovery_code_used: ['A recovery code was used', 'That code will not work again.'],
  second_factor_locked: [
    'Too many wrong codes',
    "Someone passed the first step of signing in as you, and then gave wrong codes. Your app's codes are refused for a while. A recovery code still works.",
  ],
};

export function memberContent(body: MemberMailBody): MerchantContent {
  const merchant = oneLine(body.merchantName);
  const content = contentOf(body, merchant);
  return { ...content, rows: [['Merchant', merchant], ...content.rows] };
}

function contentOf(body: MemberMailBody, merchant: string): MerchantContent {
  const until = (at: string): [string, string] => ['Link works until', new Date(at).toUTCString()];
  switch (body.kind) {
    case 'member_invitation':
      return {
        subject: `Join ${merchant} on ItPay`,
        title: 'You are invited',
        text: "Accept to choose a password for this merchant's dashboard.",
        action: 'Accept the invitation',
        rows: [['Role', body.role], until(body.expiresAt)],
        footnote: 'The link works once. If you do not know this merchant, ignore this mail.',
      };
    case 'member_password_reset':
      return {
        subject: 'Reset your ItPay password',
        title: 'Reset your password',
        text: 'Someone asked for a new password for this address.',
        action: 'Choose a new password',
        rows: [until(body.expiresAt)],
        footnote: 'The link works once. If you did not ask, ignore this mail: nothing has changed.',
      };
    case 'member_security': {
      const [title, text] = CHANGES[body.change];
      return {
        subject: `${title} (ItPay)`,
        title,
        text,
        action: 'Review your security',
        rows: [],
        footnote: 'If you did not expect this, change your password and tell an owner at once.',
      };
    }
  }
}
