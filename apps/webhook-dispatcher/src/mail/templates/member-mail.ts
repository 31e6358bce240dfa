import type { MemberMailBody, SecurityChange } from '#libs/contracts';
import { ENGLISH } from './english.js';
import { asHtml } from './html-layout.js';
import type { Letter } from './letter.js';
import { inHeader, oneLine, type RenderedMail } from './render.js';
import { asText } from './text-layout.js';

const SENDER = 'ItPay';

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

type Content = Pick<Letter, 'subject' | 'title' | 'text' | 'action' | 'rows' | 'footnote'>;

function contentOf(body: MemberMailBody, merchant: string): Content {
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

export function renderMemberMail(body: MemberMailBody): RenderedMail {
  const merchant = oneLine(body.merchantName);
  const content = contentOf(body, merchant);
  const subject = inHeader(content.subject);
  const letter: Letter = {
    ...content,
    subject,
    words: ENGLISH,
    seller: SENDER,
    isTest: false,
    url: body.url,
    rows: [['Merchant', merchant], ...content.rows],
    contacts: [],
  };
  const [text, html] = [asText(letter), asHtml(letter)];
  return { to: body.to, fromName: SENDER, language: 'en', subject, text, html };
}
